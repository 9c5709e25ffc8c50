package org.sonodrill.robot;

import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** A histogram for the reply thread. The Prometheus client's own takes a lock while it is being scraped. */
final class ReplyTimes {
    private static final double[] BOUNDS_SECONDS = {
        25e-6, 50e-6, 100e-6, 250e-6, 500e-6, 0.001, 0.002, 0.005, 0.01, 0.05, Double.POSITIVE_INFINITY
    };

    private final AtomicLongArray counts = new AtomicLongArray(BOUNDS_SECONDS.length);
    private final AtomicLong sumNanos = new AtomicLong();

    void record(long nanos) {
        int bucket = 0;
        while ((double) nanos * 1e-9 > BOUNDS_SECONDS[bucket]) {
            bucket++;
        }
        counts.incrementAndGet(bucket);
        sumNanos.addAndGet(nanos);
    }

    HistogramDataPointSnapshot snapshot(Labels labels) {
        long[] copy = new long[BOUNDS_SECONDS.length];
        for (int i = 0; i < copy.length; i++) {
            copy[i] = counts.get(i);
        }
        return HistogramDataPointSnapshot.builder()
                .classicHistogramBuckets(ClassicHistogramBuckets.of(BOUNDS_SECONDS, copy))
                .sum((double) sumNanos.get() * 1e-9)
                .labels(labels)
                .build();
    }
}
