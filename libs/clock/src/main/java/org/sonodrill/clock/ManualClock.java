package org.sonodrill.clock;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only when told to, for lock-step runs and tests. */
public final class ManualClock implements Clock {
    /** Not zero, which device protocols read as "no timestamp". */
    private static final long START_NANOS = 1_000_000_000_000_000_000L;

    private final AtomicLong nanos = new AtomicLong(START_NANOS);

    @Override
    public long nowNanos() {
        return nanos.get();
    }

    public void advance(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("a clock cannot go back, but was asked to move by " + duration);
        }
        nanos.addAndGet(duration.toNanos());
    }
}
