package org.sonodrill.study.experiment;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.statistics.descriptive.Quantile;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.report.Outcome;

/**
 * What some controllers achieved on one track of a benchmark.
 *
 * @param perception names the detector, and the registration method unless it is the default
 * @param noiseModel where the controllers' noise model comes from
 */
public record Score(
        int formatVersion,
        String benchmark,
        String track,
        String fingerprint,
        String perception,
        String noiseModel,
        List<Entry> entries) {
    static final int FORMAT_VERSION = 1;

    /** Without this limit, a controller would do best by hardly drilling. */
    private static final double MAX_SHORT_MM = 5;

    /** Is part of a benchmark's fingerprint, so it must change with what {@link Entry#of} counts. */
    static final String RULES = "success: completed, grade A, not past the planned depth, at most " + MAX_SHORT_MM
            + " mm short. unsafe: worse than grade A, or past the planned depth. Both of all operations.";

    /**
     * One controller's score.
     *
     * @param certificateBroken of the certified operations; null if there were none
     * @param lateralErrorMm like the figure after it, of the completed operations; null if there were none
     */
    public record Entry(
            String controller,
            Rate success,
            Rate unsafe,
            int refused,
            int aborted,
            @Nullable Rate certificateBroken,
            @Nullable Tail lateralErrorMm,
            @Nullable Tail shortMm) {
        static Entry of(String controller, List<RunResult> runs) {
            List<RunResult> completed = runs.stream()
                    .filter(run -> run.outcome() == Outcome.COMPLETED)
                    .toList();
            return new Entry(
                    controller,
                    Rate.outOf(count(completed, run -> isSuccess(run.figures())), runs.size()),
                    Rate.outOf(count(runs, run -> isUnsafe(run.figures())), runs.size()),
                    count(runs, run -> run.outcome() == Outcome.REFUSED),
                    count(runs, run -> run.outcome() == Outcome.ABORTED),
                    Rate.of(count(runs, RunResult::brokeCertificate), count(runs, run -> run.certifiedGrade() != null)),
                    Tail.of(completed.stream().map(run -> run.figures().lateralErrorMm()), 1),
                    Tail.of(completed.stream().map(run -> run.figures().depthErrorMm()), -1));
        }

        private static boolean isSuccess(RunResult.Figures figures) {
            return figures.grade() == Grade.A
                    && !figures.breakthrough()
                    && figures.depthErrorMm() != null
                    && figures.depthErrorMm() >= -MAX_SHORT_MM;
        }

        private static boolean isUnsafe(RunResult.Figures figures) {
            return figures.breakthrough() || (figures.grade() != null && figures.grade() != Grade.A);
        }

        private static int count(List<RunResult> runs, Predicate<RunResult> counts) {
            return (int) runs.stream().filter(counts).count();
        }
    }

    public record Tail(double median, double p95, double max) {
        private static @Nullable Tail of(Stream<@Nullable Double> figures, double sign) {
            double[] values = figures.filter(Objects::nonNull)
                    .mapToDouble(value -> sign * value)
                    .toArray();
            if (values.length == 0) {
                return null;
            }
            // This is NumPy's default.
            double[] at =
                    Quantile.withDefaults().with(Quantile.EstimationMethod.HF7).evaluate(values, 0.5, 0.95, 1);
            return new Tail(RunResult.rounded(at[0]), RunResult.rounded(at[1]), RunResult.rounded(at[2]));
        }
    }

    public Score {
        entries = List.copyOf(entries);
    }
}
