package org.sonodrill.clock;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Real time, or real time slowed down. It reads the system's date once and then follows the monotonic clock, so a
 * step of the date cannot move a deadline. A slowed clock is scaled about the epoch, so that separate processes with
 * the same rate agree on it.
 */
public final class LiveClock implements Clock {
    private final double rate;
    private final long startNanos;
    private final long startMonotonicNanos;

    /** Makes a clock on which {@code rate} seconds pass in each real second. */
    public LiveClock(double rate) {
        if (!(rate > 0 && rate <= 1)) {
            throw new IllegalArgumentException("a clock's rate must lie in (0, 1], but is " + rate);
        }
        this.rate = rate;
        // Being descheduled between the two readings would offset this process's clock from the others'.
        long before;
        long after;
        Instant date;
        do {
            before = System.nanoTime();
            date = Instant.now();
            after = System.nanoTime();
        } while (after - before > 100_000);
        startMonotonicNanos = after;
        startNanos = (long) (rate * (double) ChronoUnit.NANOS.between(Instant.EPOCH, date));
    }

    @Override
    public long nowNanos() {
        return startNanos + (long) (rate * (double) (System.nanoTime() - startMonotonicNanos));
    }

    /** Returns the real time left until an instant of this clock; it is negative once that has passed. */
    public long realNanosUntil(long instantNanos) {
        return (long) ((double) (instantNanos - nowNanos()) / rate);
    }

    public void sleepUntil(long instantNanos) throws InterruptedException {
        do {
            LockSupport.parkNanos(realNanosUntil(instantNanos));
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
        } while (nowNanos() < instantNanos);
    }
}
