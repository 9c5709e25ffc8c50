package org.sonodrill.simulator.bench;

import java.time.Duration;
import org.sonodrill.clock.UsualTiming;

/**
 * How often the scanner takes a volume, and how late it is acted on.
 *
 * @param latency the usual time from a volume's acquisition to its target, of which the services take about 35 ms
 */
public record Timing(Duration period, Duration latency) {
    public static final Timing DEFAULT = new Timing(UsualTiming.PERIOD, UsualTiming.LATENCY);

    public Timing {
        if (period.toMillis() < 50 || period.toMillis() > 400 || period.toNanos() % 10_000_000 != 0) {
            throw new IllegalArgumentException("the scanner must take 2.5 to 20 volumes a second");
        }
        if (latency.toMillis() < 40 || latency.toMillis() > 300) {
            throw new IllegalArgumentException("the latency must lie between 40 and 300 ms");
        }
    }

    /** Returns how long after its acquisition a live volume is sent at the earliest. Up to the default, it is at once. */
    public Duration heldBack() {
        return latency.compareTo(DEFAULT.latency) > 0 ? latency.minusMillis(35) : Duration.ZERO;
    }

    /** Rounds the period to 10 ms, so 3.3 Hz is a volume every 300 ms. */
    public static Timing of(double hertz, double latencyMilliseconds) {
        return new Timing(
                Duration.ofMillis(10 * Math.round(Math.min(100 / hertz, 1000))),
                Duration.ofMillis(Math.round(Math.min(latencyMilliseconds, 1000))));
    }
}
