package org.sonodrill.study.experiment;

import org.apache.commons.statistics.descriptive.DoubleStatistics;
import org.apache.commons.statistics.descriptive.Statistic;
import org.jspecify.annotations.Nullable;

/** The mean, the standard deviation and the extremes of a figure. */
public record Spread(int count, double mean, double deviation, double min, double max) {
    /** Gathers values without keeping them. */
    static final class Sum {
        private final DoubleStatistics values =
                DoubleStatistics.of(Statistic.MEAN, Statistic.STANDARD_DEVIATION, Statistic.MIN, Statistic.MAX);

        void add(@Nullable Double value) {
            if (value != null) {
                values.accept(value);
            }
        }

        @Nullable
        Spread spread() {
            return values.getCount() == 0
                    ? null
                    : new Spread(
                            (int) values.getCount(),
                            get(Statistic.MEAN),
                            get(Statistic.STANDARD_DEVIATION),
                            get(Statistic.MIN),
                            get(Statistic.MAX));
        }

        private double get(Statistic statistic) {
            return RunResult.rounded(values.getAsDouble(statistic));
        }
    }
}
