package org.sonodrill.estimator;

import org.sonodrill.hardware.FrameTiming;

/** The procedure's time limits, for a scanner of the given period. */
record Timeouts(long periodNanos) {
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
