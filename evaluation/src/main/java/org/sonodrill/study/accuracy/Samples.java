package org.sonodrill.study.accuracy;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Measured values. A summary of none is null, never zero. */
final class Samples {
    private final List<Double> values = new ArrayList<>();

    void add(double value) {
        values.add(value);
    }

    int count() {
        return values.size();
    }

    @Nullable
    Double mean() {
        return values.isEmpty() ? null : values.stream().mapToDouble(v -> v).sum() / values.size();
    }

    /** Returns the smallest value that at least this share of them do not exceed. */
    @Nullable
    Double quantile(double share) {
        values.sort(null);
        return values.isEmpty() ? null : values.get(Math.max(0, (int) Math.ceil(share * values.size()) - 1));
    }
}
