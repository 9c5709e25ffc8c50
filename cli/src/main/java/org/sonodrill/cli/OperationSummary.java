package org.sonodrill.cli;

import java.util.Locale;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.study.report.Operation;

/** What came of an operation, in a few lines for the terminal. */
final class OperationSummary {
    private OperationSummary() {}

    private static String certified(Operation operation) {
        return operation
                .certificate()
                .filter(certificate -> !certificate.getGrade().isEmpty())
                .map(certificate -> " (certified grade " + certificate.getGrade() + ")")
                .orElse("");
    }

    static String of(Operation operation, Grades grades) {
        String outcome = switch (operation.outcome()) {
            case COMPLETED -> String.format(Locale.ROOT, "Completed in %.1f s.", operation.simulatedSeconds());
            case REFUSED -> "Refused, before the drill had moved: " + operation.reason() + ".";
            case ABORTED -> "Aborted: " + operation.reason() + ".";
        };
        Double breach = grades.breachMetres();
        if (breach == null) {
            return outcome;
        }
        return String.format(
                Locale.ROOT,
                "%s%nGrade %s%s, with %.2f mm %s, and %s.%n"
                        + "The tip is %.2f mm beside the planned axis and %.2f mm %s its goal; the axis is %.2f degrees off.",
                outcome,
                grades.grade(),
                certified(operation),
                1000 * Math.abs(breach),
                breach > 0 ? "of breach" : "of bone to spare",
                grades.breakthrough() ? "a breakthrough" : "no breakthrough",
                1000 * grades.lateralErrorMetres(),
                1000 * Math.abs(grades.depthErrorMetres()),
                grades.depthErrorMetres() > 0 ? "past" : "short of",
                Math.toDegrees(grades.angleErrorRadians()));
    }
}
