package org.sonodrill.kit;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.Locale;
import org.sonodrill.clock.Clock;
import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.FrameStamp;

/** Holds one service's frames to their deadline, counts them, and says whether they are flowing. */
public final class FrameMeter {
    /** Frames that must pass in time before the code on their path counts as warm. */
    private static final int WARM_FRAMES = 5;

    private static final long SILENCE_NANOS = 1_000_000_000;

    private final Clock clock;
    private final Counter dropped;
    private final Histogram age;
    private int streak;
    private long lastPassedNanos;

    FrameMeter(Clock clock, PrometheusRegistry registry) {
        this.clock = clock;
        dropped = Counter.builder()
                .name("sonodrill_frames_dropped_total")
                .help("Frames that this service did not pass on.")
                .labelNames("reason")
                .register(registry);
        dropped.initLabelValues("expired");
        age = Histogram.builder()
                .name("sonodrill_frame_age_seconds")
                .help("Time from a frame's acquisition until this service was done with it.")
                .classicOnly()
                .classicUpperBounds(0.01, 0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.2, 0.3)
                .register(registry);
    }

    /** Says whether the frame may still be acted on; if not, counts it as dropped. */
    public boolean isFresh(FrameStamp stamp) {
        Stamps.Freshness freshness = Stamps.freshness(stamp, clock.nowNanos());
        if (freshness != Stamps.Freshness.FRESH) {
            drop(freshness.name());
        }
        return freshness == Stamps.Freshness.FRESH;
    }

    public void drop(String reason) {
        dropped.labelValues(reason.toLowerCase(Locale.ROOT)).inc();
    }

    /** Counts a frame that came out in time and valid. */
    public synchronized void passed(FrameStamp stamp) {
        long now = clock.nowNanos();
        streak = now - lastPassedNanos > SILENCE_NANOS ? 1 : Math.min(WARM_FRAMES, streak + 1);
        lastPassedNanos = now;
        age.observe((double) (now - stamp.getAcquiredNs()) / 1e9);
    }

    public synchronized boolean isFlowing() {
        return streak >= WARM_FRAMES && clock.nowNanos() - lastPassedNanos <= SILENCE_NANOS;
    }
}
