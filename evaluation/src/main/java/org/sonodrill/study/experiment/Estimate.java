package org.sonodrill.study.experiment;

import org.apache.commons.statistics.descriptive.DoubleStatistics;
import org.apache.commons.statistics.descriptive.Statistic;
import org.apache.commons.statistics.interval.Interval;
import org.apache.commons.statistics.interval.NormalConfidenceInterval;
import org.jspecify.annotations.Nullable;

/** A mean with its 95 % interval, and the extremes. One value alone has no interval, unless it is a rate's. */
record Estimate(
        int count,
        double mean,
        @Nullable Double low,
        @Nullable Double high,
        double min,
        double max) {
    private static final double ERROR_RATE = 0.05;
    private static final double Z = 1.959963984540054;

    /** Gathers values without keeping them. Those of a rate are 0 or 1, and their differences also −1. */
    static final class Sum {
        private final DoubleStatistics values =
                DoubleStatistics.of(Statistic.MEAN, Statistic.VARIANCE, Statistic.MIN, Statistic.MAX);
        private int above;
        private int below;

        void add(double value) {
            values.accept(value);
            above += value > 0 ? 1 : 0;
            below += value < 0 ? 1 : 0;
        }

        /** Has Student's interval. */
        Estimate ofMean() {
            if (count() < 2) {
                return within(null, null);
            }
            Interval interval = NormalConfidenceInterval.MEAN.fromErrorRate(
                    values.getAsDouble(Statistic.MEAN), values.getAsDouble(Statistic.VARIANCE), count(), ERROR_RATE);
            return within(interval.getLowerBound(), interval.getUpperBound());
        }

        Estimate ofRate() {
            Rate rate = Rate.outOf(above, count());
            return within(rate.low(), rate.high());
        }

        /** Has Bonett and Price's interval which, unlike Student's, keeps a width when no pair differs. */
        Estimate ofDifferenceOfRates() {
            // p₊ − p₋ ± z √((p₊ + p₋ − (p₊ − p₋)²) / (n + 2)), with p± = (n± + 1) / (n + 2)
            double n = count() + 2.0;
            double centre = (above - below) / n;
            double half = Z * Math.sqrt(((above + below + 2) / n - centre * centre) / n);
            return within(Math.max(-1, centre - half), Math.min(1, centre + half));
        }

        private int count() {
            return (int) values.getCount();
        }

        private Estimate within(@Nullable Double low, @Nullable Double high) {
            return new Estimate(
                    count(),
                    values.getAsDouble(Statistic.MEAN),
                    low,
                    high,
                    values.getAsDouble(Statistic.MIN),
                    values.getAsDouble(Statistic.MAX));
        }
    }
}
