package org.sonodrill.estimator;

import java.time.Duration;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.Timings;

/** The procedure's time limits, for a scanner of the given period. */
record Patience(long periodNanos) {
    /** Longer than a breath, so that an unattended operation's grade shows what its hold did. */
    static final Duration UNATTENDED_HOLD = Timings.UNATTENDED_HOLD;

    /** Without a good frame for this long, the pause shows as a hold. */
    long pauseNanos() {
        return FrameTiming.pauseNanos(periodNanos);
    }

    /** Without a good frame for this long, the hold latches. It is shorter than robot-gateway's own limit. */
    long lossNanos() {
        return FrameTiming.lossNanos(periodNanos);
    }

    /** Frames that come, but too seldom in a row to feed on, latch a hold after this long. */
    long stallNanos() {
        return FrameTiming.stallNanos(periodNanos);
    }

    /** After this long between two targets, robot-gateway has let the drill yield noticeably. */
    long yieldNanos() {
        return FrameTiming.yieldNanos(periodNanos);
    }
}
