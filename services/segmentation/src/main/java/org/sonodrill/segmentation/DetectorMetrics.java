package org.sonodrill.segmentation;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.Arrays;
import java.util.Locale;

/** Shows what the detector finds, how long it takes, and how often it fails. */
final class DetectorMetrics {
    enum Failure {
        /** Its server is down, or did not answer before the frame's deadline. */
        UNAVAILABLE,
        /** The model or the image breaks the contract. */
        REFUSED;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final Gauge points;
    private final Histogram duration;
    private final Counter failures;

    DetectorMetrics(PrometheusRegistry registry) {
        points = Gauge.builder()
                .name("sonodrill_segmentation_points")
                .help("Points of bone surface in the newest volume that was segmented.")
                .register(registry);
        duration = Histogram.builder()
                .name("sonodrill_segmentation_duration_seconds")
                .help("Real time that the detector took to turn a volume into points.")
                .classicOnly()
                .classicUpperBounds(0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.075, 0.1, 0.15)
                .register(registry);
        failures = Counter.builder()
                .name("sonodrill_segmentation_failures_total")
                .help("Volumes on which the detector failed.")
                .labelNames("cause")
                .register(registry);
        Arrays.stream(Failure.values()).map(Failure::label).forEach(failures::initLabelValues);
    }

    void found(int pointCount, long realNanos) {
        points.set(pointCount);
        duration.observe((double) realNanos / 1e9);
    }

    void failed(Failure failure) {
        failures.labelValues(failure.label()).inc();
    }
}
