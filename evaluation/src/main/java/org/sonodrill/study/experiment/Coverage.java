package org.sonodrill.study.experiment;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.report.Outcome;

/**
 * How often certificates from an error budget, and their bounds at larger risks, have held.
 *
 * @param completedFromClearance the completed runs, among pedicles with 1.5 mm of planned clearance or more
 * @param brokenWhileValid the runs, of all, that broke a certificate which never became void
 * @param voided the certified runs whose certificate became void, by its cause
 */
public record Coverage(
        @Nullable Rate completedFromClearance,
        Rate brokenWhileValid,
        Map<String, Integer> voided,
        List<AtRisk> bounds) {
    private static final double CLEARANCE_MM = 1.5;

    /** The wall lost is the planned clearance less the thinnest wall that was left, and counts for every graded run. */
    public record AtRisk(double risk, Held wallLost, Held lateralError) {}

    /** The quantile is the figure that as large a share of the runs as the risk has exceeded. */
    public record Held(Rate exceeded, double meanBoundMm, double quantileMm) {}

    /** Gathers runs. A quantile is read off counts for each 0.01 mm, so that memory does not grow with their number. */
    static final class Sum {
        private final Map<Double, List<Figure>> byRisk = new LinkedHashMap<>();
        private final Map<String, Integer> voided = new TreeMap<>();
        private int runs;
        private int clear;
        private int clearAndCompleted;
        private int brokenWhileValid;

        void add(RunResult run, double clearanceMm) {
            boolean completed = run.outcome() == Outcome.COMPLETED;
            runs++;
            clear += clearanceMm >= CLEARANCE_MM ? 1 : 0;
            clearAndCompleted += clearanceMm >= CLEARANCE_MM && completed ? 1 : 0;
            RunResult.Promise promise = run.promise();
            if (promise == null) {
                return;
            }
            if (promise.voidCause() != null) {
                voided.merge(promise.voidCause(), 1, Integer::sum);
            } else if (run.brokeCertificate()) {
                brokenWhileValid++;
            }
            Double breach = run.figures().breachMm();
            Double lateral = run.figures().lateralErrorMm();
            for (RunResult.Bound bound :
                    breach == null || lateral == null ? List.<RunResult.Bound>of() : promise.bounds()) {
                List<Figure> both = byRisk.computeIfAbsent(bound.risk(), risk -> List.of(new Figure(), new Figure()));
                both.get(0).add(clearanceMm + Objects.requireNonNull(breach), clearanceMm + bound.breachMm());
                both.get(1).add(Objects.requireNonNull(lateral), bound.lateralMm());
            }
        }

        /** Returns null if no run had such a certificate. */
        @Nullable
        Coverage coverage() {
            return byRisk.isEmpty()
                    ? null
                    : new Coverage(
                            Rate.of(clearAndCompleted, clear),
                            Rate.outOf(brokenWhileValid, runs),
                            voided,
                            byRisk.entrySet().stream()
                                    .map(at -> new AtRisk(
                                            at.getKey(),
                                            at.getValue().get(0).held(at.getKey()),
                                            at.getValue().get(1).held(at.getKey())))
                                    .toList());
        }
    }

    private static final class Figure {
        private final NavigableMap<Long, Integer> countByHundredths = new TreeMap<>();
        private int count;
        private int exceeded;
        private double sumOfBoundsMm;

        void add(double mm, double boundMm) {
            countByHundredths.merge(Math.round(100 * mm), 1, Integer::sum);
            count++;
            exceeded += mm > boundMm ? 1 : 0;
            sumOfBoundsMm += boundMm;
        }

        Held held(double risk) {
            long quantile = 0;
            int beyond = 0;
            for (Map.Entry<Long, Integer> bin :
                    countByHundredths.descendingMap().entrySet()) {
                quantile = beyond <= risk * count ? bin.getKey() : quantile;
                beyond += bin.getValue();
            }
            return new Held(
                    Rate.outOf(exceeded, count), RunResult.rounded(sumOfBoundsMm / count), (double) quantile / 100);
        }
    }
}
