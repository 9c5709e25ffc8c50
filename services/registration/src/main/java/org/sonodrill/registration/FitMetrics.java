package org.sonodrill.registration;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import org.sonodrill.messages.RejectionCauses;
import org.sonodrill.v1.FitQuality;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RejectionCause;

/** Shows the quality of the newest fit, accepted or not, and counts the verdicts. */
final class FitMetrics {

    private final Counter accepted;
    private final Counter rejections;
    private final Gauge rms;
    private final Gauge inliers;
    private final Gauge agreement;
    private final Gauge predictedError;

    FitMetrics(PrometheusRegistry registry) {
        accepted = Counter.builder()
                .name("sonodrill_registration_accepted_total")
                .help("Frames whose fit was good enough to be a measurement.")
                .register(registry);
        rejections = Counter.builder()
                .name("sonodrill_registration_rejections_total")
                .help("Frames whose fit was not good enough to be a measurement.")
                .labelNames("cause")
                .register(registry);
        // Each is counted from zero, so that a rate shows its first occurrence.
        for (RejectionCause cause : RejectionCause.values()) {
            if (cause != RejectionCause.UNRECOGNIZED && cause != RejectionCause.REJECTION_CAUSE_UNSPECIFIED) {
                rejections.initLabelValues(RejectionCauses.label(cause));
            }
        }
        rms = gauge(registry, "fit_rms_meters", "The rms distance of the newest fit's inliers from the CT's bone.");
        inliers = gauge(registry, "inliers", "Points of the newest frame that lie on the CT's bone.");
        agreement = gauge(registry, "agreement_ratio", "How closely the newest frame matches the CT, from 0 to 1.");
        predictedError = gauge(registry, "predicted_error_meters", "The newest fit's expected rms error at the tip.");
    }

    private static Gauge gauge(PrometheusRegistry registry, String name, String help) {
        return Gauge.builder().name("sonodrill_registration_" + name).help(help).register(registry);
    }

    void count(Measurement measurement) {
        if (measurement.hasAccepted()) {
            accepted.inc();
        } else {
            rejections
                    .labelValues(RejectionCauses.label(measurement.getRejectionCause()))
                    .inc();
        }
        FitQuality quality = measurement.getQuality();
        boolean fitted = quality.getInliers() > 0;
        inliers.set(quality.getInliers());
        agreement.set(quality.getAgreement());
        // With no fit, a zero would read as a perfect one.
        rms.set(fitted ? quality.getRmsM() : Double.NaN);
        predictedError.set(fitted ? quality.getPredictedErrorM() : Double.NaN);
    }
}
