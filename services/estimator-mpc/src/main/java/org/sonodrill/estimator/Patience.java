package org.sonodrill.estimator;

import java.time.Duration;

/** The procedure's time limits, for a scanner of the given period. */
record Patience(long periodNanos) {
    /** Longer than a breath, so that an unattended operation's grade shows what its hold did. */
    static final Duration UNATTENDED_HOLD = Duration.ofSeconds(6);

    /** Without a good frame for this long, the pause shows as a hold. */
    long pauseNanos() {
        return periodNanos * 7 / 2;
    }

    /** Without a good frame for this long, the hold latches. It is shorter than robot-gateway's own limit. */
    long lossNanos() {
        return Duration.ofMillis(1200).toNanos() + 2 * periodNanos;
    }

    /** Frames that come, but too seldom in a row to feed on, latch a hold after this long. */
    long stallNanos() {
        return Duration.ofSeconds(3).toNanos() + 20 * periodNanos;
    }

    /** After this long between two targets, robot-gateway has let the drill yield noticeably. */
    long yieldNanos() {
        return Duration.ofMillis(145).toNanos() + periodNanos;
    }
}
