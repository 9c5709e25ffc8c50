package org.sonodrill.robot;

import java.time.Duration;

/** The longest recent time between two answers. It forgets, so that a pause at the start does not count for ever. */
final class ReplyGaps {
    private static final long WINDOW_NANOS = Duration.ofSeconds(5).toNanos();

    private boolean inSession;
    private long lastNanos;
    private long windowNanos;
    private long longestNanos;
    private long longestBeforeNanos;

    /** The time before the next answer is no gap. */
    void onNewSession() {
        inSession = false;
    }

    /** Returns the longest gap of this window and the last. */
    long onReply(long nowNanos) {
        if (nowNanos - windowNanos > WINDOW_NANOS) {
            windowNanos = nowNanos;
            longestBeforeNanos = longestNanos;
            longestNanos = 0;
        }
        if (inSession) {
            longestNanos = Math.max(longestNanos, nowNanos - lastNanos);
        }
        inSession = true;
        lastNanos = nowNanos;
        return Math.max(longestNanos, longestBeforeNanos);
    }
}
