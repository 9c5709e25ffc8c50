package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.time.Duration;
import org.apiguardian.api.API;

/**
 * How often the scanner takes a volume and how late it is acted on, with the time limits that follow from them.
 *
 * @param latency the usual time from a volume's acquisition to its target
 */
@API(status = INTERNAL)
public record FrameTiming(Duration period, Duration latency) {
    public static final FrameTiming DEFAULT = new FrameTiming(Timings.USUAL_PERIOD, Timings.USUAL_LATENCY);

    public FrameTiming {
        if (!isWithin(period, Timings.MIN_PERIOD, Timings.MAX_PERIOD) || period.toNanos() % 10_000_000 != 0) {
            throw new IllegalArgumentException("the scanner must take 2.5 to 20 volumes a second");
        }
        if (!isWithin(latency, Timings.MIN_LATENCY, Timings.MAX_LATENCY)) {
            throw new IllegalArgumentException("the latency must lie between " + Timings.MIN_LATENCY.toMillis()
                    + " and " + Timings.MAX_LATENCY.toMillis() + " ms");
        }
    }

    /** Rounds the period to 10 ms, so 3.3 Hz is a volume every 300 ms. */
    public static FrameTiming of(double hertz, double latencyMilliseconds) {
        return new FrameTiming(
                Duration.ofMillis(10 * Math.round(Math.min(100 / hertz, 1000))),
                Duration.ofMillis(Math.round(Math.min(latencyMilliseconds, 1000))));
    }

    /** Returns the time from a frame's acquisition to its deadline. */
    public Duration frameBudget() {
        return latency.plus(Timings.DEADLINE_MARGIN);
    }

    /** Without a good frame for this long, the pause shows as a hold. */
    public static long pauseNanos(long periodNanos) {
        return periodNanos * 7 / 2;
    }

    /** Without a good frame for this long, the hold latches. */
    public static long lossNanos(long periodNanos) {
        return Timings.FRAME_LOSS_TIMEOUT.toNanos() + 2 * periodNanos;
    }

    /** Frames that come, but too seldom in a row to feed on, latch a hold after this long. */
    public static long stallNanos(long periodNanos) {
        return Timings.STALL_TIMEOUT.toNanos() + 20 * periodNanos;
    }

    /** After this long between two targets, robot-gateway has let the drill yield noticeably. */
    public static long yieldNanos(long periodNanos) {
        return Timings.YIELD_NOTICEABLE_AFTER.toNanos() + periodNanos;
    }

    private static boolean isWithin(Duration value, Duration min, Duration max) {
        return value.toMillis() >= min.toMillis() && value.toMillis() <= max.toMillis();
    }
}
