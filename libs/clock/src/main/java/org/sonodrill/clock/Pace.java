package org.sonodrill.clock;

import java.util.concurrent.atomic.AtomicLong;
import org.apiguardian.api.API;

/**
 * Lets a simulation hold a {@link LiveClock} back. The clock follows real time up to a limit, stands still there, and
 * goes on from there when the limit is raised. One thread sets the limit; any may read the clock, and none waits.
 */
@API(status = API.Status.INTERNAL)
public final class Pace {
    private volatile long limitNanos = Long.MAX_VALUE;
    private volatile long lostNanos;
    private final AtomicLong latestNanos = new AtomicLong();
    private final Clock realTime;

    Pace(Clock realTime) {
        this.realTime = realTime;
    }

    /** Lets the clock run up to an instant. With {@code Long.MAX_VALUE} it runs freely. */
    public void allowUntil(long instantNanos) {
        // The loss is published first, so that whoever sees the new limit sees no jump.
        lostNanos = lostNanos();
        limitNanos = instantNanos;
    }

    /** Returns for how long the clock has stood still. */
    public long lostNanos() {
        long limit = limitNanos;
        long lost = lostNanos;
        long unlimited = realTime.nowNanos() - lost;
        return unlimited > limit ? lost + (unlimited - limit) : lost;
    }

    long nowNanos() {
        long limit = limitNanos;
        long lost = lostNanos;
        return latestNanos.accumulateAndGet(Math.min(limit, realTime.nowNanos() - lost), Math::max);
    }
}
