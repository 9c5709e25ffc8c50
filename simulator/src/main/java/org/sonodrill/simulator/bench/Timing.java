package org.sonodrill.simulator.bench;

import java.time.Duration;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.Timings;

/**
 * How often the scanner takes a volume, and how late it is acted on.
 *
 * @param latency the usual time from a volume's acquisition to its target, of which the services take about 35 ms
 */
public record Timing(Duration period, Duration latency) {
    public static final Timing DEFAULT = of(FrameTiming.DEFAULT);

    public Timing {
        var unused = new FrameTiming(period, latency); // It checks both.
    }

    private static Timing of(FrameTiming timing) {
        return new Timing(timing.period(), timing.latency());
    }

    /** Returns how long after its acquisition a live volume is sent at the earliest. Up to the default, it is at once. */
    public Duration heldBack() {
        return latency.compareTo(DEFAULT.latency) > 0 ? latency.minus(Timings.SERVICES_LATENCY) : Duration.ZERO;
    }

    /** Rounds the period to 10 ms, so 3.3 Hz is a volume every 300 ms. */
    public static Timing of(double hertz, double latencyMilliseconds) {
        return of(FrameTiming.of(hertz, latencyMilliseconds));
    }
}
