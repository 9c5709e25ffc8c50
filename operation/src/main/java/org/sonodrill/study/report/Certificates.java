package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.OptionalDouble;
import org.sonodrill.files.Json;
import org.sonodrill.planning.LabelCheck;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.VoidCause;

/** A certificate, as people and as programs read it. */
public final class Certificates {
    private Certificates() {}

    static boolean isVoid(Certificate certificate) {
        return certificate.getVoidCause() != VoidCause.VOID_CAUSE_UNSPECIFIED;
    }

    /** Returns the grade that was promised before the first cut, void or not; empty if there was none. */
    static String promisedGrade(Certificate certificate) {
        return certificate.getPromisedGrade().isEmpty() ? certificate.getGrade() : certificate.getPromisedGrade();
    }

    /** Says whether the hole is worse than was promised before the first cut, void or not. */
    static boolean isBroken(Operation operation, Grades grades) {
        String promised =
                operation.lastCertificate().map(Certificates::promisedGrade).orElse("");
        Grade grade = grades.grade();
        return !promised.isEmpty()
                && (grades.breakthrough() || (grade != null && grade.compareTo(Grade.valueOf(promised)) > 0));
    }

    public static String inWords(Certificate certificate) {
        boolean certified = !certificate.getGrade().isEmpty();
        return String.format(
                Locale.ROOT,
                "%s, at a risk of %s for the whole operation. Tightest is %s, %s %.2f mm %s for a tube of %.2f mm.%s%s",
                certified ? "Certified grade " + certificate.getGrade() : "Not even grade B can be certified",
                BigDecimal.valueOf(certificate.getRisk()).stripTrailingZeros().toPlainString(),
                certificate.getBindingConstraint(),
                "B".equals(certificate.getGrade()) || !certified ? "where grade B has" : "which has",
                1000 * Math.abs(certificate.getSpareM()),
                certified ? "to spare" : "too little room",
                1000 * certificate.getTubeM(),
                certified
                        ? String.format(
                                Locale.ROOT,
                                " The drill stops %.1f mm short of the planned tip.",
                                1000 * certificate.getStopShortM())
                        : "",
                certificate.getAdvisedGrade().isEmpty()
                        ? ""
                        : " To certify grade " + certificate.getAdvisedGrade() + ", it needs "
                                + certificate.getAdvisedChange() + ".");
    }

    /** Adds what the labels, on which the certificate rests, were checked against. */
    public static ObjectNode json(Certificate certificate, LabelCheck labels) {
        OptionalDouble offset = labels.offsetMetres();
        return json(certificate)
                .put("labels_checked_against", labels.against().toString())
                .put("label_offset_mm", offset.isPresent() ? Double.valueOf(millimetres(offset.getAsDouble())) : null)
                .put("labels_note", labels.inWords());
    }

    public static ObjectNode json(Certificate certificate) {
        return Json.object()
                .put("grade", certificate.getGrade().isEmpty() ? null : certificate.getGrade())
                .put("risk", certificate.getRisk())
                .put("binding_constraint", certificate.getBindingConstraint())
                .put("spare_mm", millimetres(certificate.getSpareM()))
                .put("tube_mm", millimetres(certificate.getTubeM()))
                .put("stop_short_mm", millimetres(certificate.getStopShortM()))
                .put("advice", certificate.getAdvice());
    }

    private static double millimetres(double metres) {
        return (double) Math.round(metres * 1e6) / 1e3;
    }
}
