package org.sonodrill.estimator;

/**
 * Keeps the controller to one step a period, by the frames' acquisition times. A faster scanner must not raise the
 * feed, and a frame lost anywhere upstream must be noticed.
 */
final class Cadence {
    private final long periodNanos;
    private long dueNanos;
    private long lastUsedNanos;

    Cadence(long periodNanos) {
        this.periodNanos = periodNanos;
    }

    boolean isDue(long acquiredNanos) {
        return acquiredNanos >= dueNanos;
    }

    /** Returns how many periods passed unused before this frame. */
    long missedBefore(long acquiredNanos) {
        return lastUsedNanos == 0
                ? 0
                : Math.max(0, Math.round((double) (acquiredNanos - lastUsedNanos) / (double) periodNanos) - 1);
    }

    void use(long acquiredNanos) {
        // A quarter period of slack absorbs jitter without letting the mean rate rise.
        dueNanos = Math.max(dueNanos + periodNanos, acquiredNanos + periodNanos * 3 / 4);
        lastUsedNanos = acquiredNanos;
    }
}
