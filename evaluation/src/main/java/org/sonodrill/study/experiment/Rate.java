package org.sonodrill.study.experiment;

import org.apache.commons.statistics.interval.BinomialConfidenceInterval;
import org.apache.commons.statistics.interval.Interval;
import org.jspecify.annotations.Nullable;

/** So many out of so many, with the exact (Clopper-Pearson) 95 % interval of the share. */
public record Rate(int count, int total, double low, double high) {
    /** Returns null where there is nothing to count. */
    static @Nullable Rate of(int count, int total) {
        return total == 0 ? null : outOf(count, total);
    }

    static Rate outOf(int count, int total) {
        Interval interval = BinomialConfidenceInterval.CLOPPER_PEARSON.fromErrorRate(total, count, 0.05);
        return new Rate(count, total, interval.getLowerBound(), interval.getUpperBound());
    }
}
