package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.OptionalDouble;
import org.sonodrill.control.Validity;
import org.sonodrill.files.Json;
import org.sonodrill.planning.LabelCheck;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.MeasuredBreathing;
import org.sonodrill.v1.ShieldReport;

/** A certificate, as people and as programs read it. */
public final class Certificates {
    private Certificates() {}

    static boolean isVoid(Certificate certificate) {
        return Validity.isVoid(certificate);
    }

    static String promisedGrade(Certificate certificate) {
        return Validity.promisedGrade(certificate);
    }

    /** Says whether the hole is worse than was promised before the first cut, void or not. */
    static boolean isBroken(Operation operation, Grades grades) {
        String promised =
                operation.lastCertificate().map(Validity::promisedGrade).orElse("");
        Grade grade = grades.grade();
        return !promised.isEmpty()
                && (grades.breakthrough() || (grade != null && grade.compareTo(Grade.valueOf(promised)) > 0));
    }

    public static String inWords(Certificate certificate) {
        String grade = promisedGrade(certificate);
        String risk =
                BigDecimal.valueOf(certificate.getRisk()).stripTrailingZeros().toPlainString();
        if (isVoid(certificate)) {
            return "The certificate of grade " + grade + " is void: " + certificate.getVoidReason() + ".";
        }
        return String.format(
                Locale.ROOT,
                "%s, at a risk of %s for the whole operation. Tightest is %s: %.2f mm of room%s, less an error bound of %.2f mm.%s%s%s%s",
                grade.isEmpty() ? "Not even grade B can be certified" : "Certified grade " + grade,
                risk,
                certificate.getBindingConstraint(),
                1000 * (certificate.getSpareM() + certificate.getTubeM()),
                grade.equals("A") ? "" : " for grade B",
                1000 * certificate.getTubeM(),
                grade.isEmpty()
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                " The drill stops %.1f mm short of the planned tip.",
                                1000 * certificate.getStopShortM()),
                certificate.getAdvisedGrade().isEmpty()
                        ? ""
                        : " To certify grade " + certificate.getAdvisedGrade() + ", it needs "
                                + certificate.getAdvisedChange() + ".",
                certificate.hasBudgeted() ? Budgets.inWords(certificate.getBudgeted()) : "",
                certificate.hasShield() ? inWords(certificate.getShield()) : "");
    }

    private static String inWords(ShieldReport shield) {
        return " The shield changed " + shield.getInterventions() + " of the controller's " + shield.getSteps()
                + " commands"
                + (shield.getFaults() == 0
                        ? "."
                        : ", and held the drill in " + shield.getFaults() + " steps for want of a usable one.");
    }

    /** Adds what the labels, on which the certificate rests, were checked against. */
    public static ObjectNode json(Certificate certificate, LabelCheck labels) {
        OptionalDouble offset = labels.offsetMetres();
        return json(certificate)
                .put("labels_checked_against", labels.against().toString())
                .put("label_offset_mm", offset.isPresent() ? Double.valueOf(millimetres(offset.getAsDouble())) : null)
                .put("labels_note", labels.inWords(certificate.hasBudgeted()));
    }

    public static ObjectNode json(Certificate certificate) {
        boolean isVoid = isVoid(certificate);
        ObjectNode json = Json.object()
                .put("status", isVoid || certificate.getGrade().isEmpty() ? "void" : "valid")
                .put("void_cause", isVoid ? lowerCase(certificate.getVoidCause(), "VOID_CAUSE_") : null)
                .put(
                        "void_reason",
                        isVoid
                                ? certificate.getVoidReason()
                                : certificate.getGrade().isEmpty() ? "not even grade B can be certified" : null)
                .put("grade", certificate.getGrade().isEmpty() ? null : certificate.getGrade())
                .put("promised_grade", promisedGrade(certificate).isEmpty() ? null : promisedGrade(certificate))
                .put("risk", certificate.getRisk())
                .put("binding_constraint", certificate.getBindingConstraint())
                .put("spare_mm", millimetres(certificate.getSpareM()))
                .put("tube_mm", millimetres(certificate.getTubeM()))
                .put("stop_short_mm", millimetres(certificate.getStopShortM()))
                .put("advice", certificate.getAdvice());
        if (certificate.hasBudgeted()) {
            json.set("budget", Budgets.json(certificate.getBudgeted()));
        }
        if (certificate.hasFirstContactM()) {
            json.put("first_contact_mm", millimetres(certificate.getFirstContactM()));
        }
        if (certificate.hasBreathing()) {
            MeasuredBreathing breathing = certificate.getBreathing();
            json.putObject("breathing")
                    .put("range_mm", millimetres(breathing.getRangeM()))
                    .put("speed_mm_per_s", millimetres(breathing.getSpeedMPerS()))
                    .put("modelled_speed_mm_per_s", millimetres(breathing.getModelledSpeedMPerS()))
                    .put("covered_speed_mm_per_s", millimetres(breathing.getCoveredSpeedMPerS()));
        }
        return json;
    }

    static String lowerCase(Enum<?> value, String prefix) {
        return value.name().substring(prefix.length()).toLowerCase(Locale.ROOT);
    }

    static double millimetres(double metres) {
        return (double) Math.round(metres * 1e6) / 1e3;
    }
}
