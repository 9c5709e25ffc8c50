package org.sonodrill.study.experiment;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.experiment.RunResult.Figures;

/** The lines of runs.csv. */
final class RunTable {
    static final String HEADER = "case,condition,controller,seed,mode,outcome,grade,breach_mm,tight_breach_mm,"
            + "breakthrough,lateral_error_mm,depth_error_mm,angle_error_deg,iou,steps,steps_outside_tube,"
            + "steps_violating,reason,format_version,certified_grade,void_cause,clearance_mm\r\n";

    private RunTable() {}

    static String line(Design design, Design.Part part, RunResult run) {
        Figures figures = run.figures();
        return String.join(
                        ",",
                        text(design.cases().get(part.pedicle()).name()),
                        text(design.conditions().get(part.condition()).name()),
                        text(run.controller()),
                        Long.toString(run.seed()),
                        design.fast() ? "fast" : "full",
                        run.outcome().name().toLowerCase(Locale.ROOT),
                        figures.grade() == null ? "" : figures.grade().name(),
                        number(figures.breachMm()),
                        number(figures.tightBreachMm()),
                        Boolean.toString(figures.breakthrough()),
                        number(figures.lateralErrorMm()),
                        number(figures.depthErrorMm()),
                        number(figures.angleErrorDeg()),
                        number(figures.iou()),
                        Integer.toString(run.steps()),
                        run.escapes() == null
                                ? ""
                                : Integer.toString(run.escapes().size()),
                        Integer.toString(run.violations()),
                        text(run.reason()),
                        Integer.toString(StudyResults.FORMAT_VERSION),
                        run.certifiedGrade() == null ? "" : run.certifiedGrade().name(),
                        run.promise() == null
                                ? ""
                                : Objects.requireNonNullElse(run.promise().voidCause(), ""),
                        number(RunResult.rounded(
                                design.cases().get(part.pedicle()).clearanceMm())))
                + "\r\n";
    }

    /** An apostrophe keeps a spreadsheet from running a text as a formula. */
    private static String text(String text) {
        String inert = text.matches("(?s)\\s*[=+\\-@].*|[\t\r].*") ? "'" + text : text;
        return inert.matches("(?s).*[,;\"\r\n\t].*") ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }

    private static String number(@Nullable Double value) {
        return value == null
                ? ""
                : BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
