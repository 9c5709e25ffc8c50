package org.sonodrill.clock;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Real time, or real time slowed down. It reads the system's date once and then follows the monotonic clock, so a
 * step of the date cannot move a deadline. A slowed clock is scaled about the epoch, so that separate processes with
 * the same rate agree on it.
 */
public final class LiveClock implements Clock {
    /** A paced clock may stand still at any moment, so real time limits are set as if it ran this slowly. */
    private static final double MIN_PACED_RATE = 0.02;

    /** Keeps a sleeper from spinning just short of its instant while the clock stands still. */
    private static final long MIN_PACED_SLEEP_NANOS = 500_000;

    private final @Nullable Pace pace;
    private final double rate;
    private final long startNanos;
    private final long startMonotonicNanos;

    /** Makes a clock on which {@code rate} seconds pass in each real second. */
    public LiveClock(double rate) {
        this(rate, null);
    }

    /** Returns a clock in real time that a simulation can hold back. It is for one process, and never for a real arm. */
    public static LiveClock paced() {
        return new LiveClock(1, new Pace(new LiveClock(1)));
    }

    private LiveClock(double rate, @Nullable Pace pace) {
        this.pace = pace;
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

    /** Returns how many seconds pass on this clock in a real one, unless it is held back. */
    public double rate() {
        return rate;
    }

    /** Returns the means to hold this clock back, if it is a paced one. */
    public Optional<Pace> pace() {
        return Optional.ofNullable(pace);
    }

    @Override
    public long nowNanos() {
        if (pace != null) {
            return pace.nowNanos();
        }
        return startNanos + (long) (rate * (double) (System.nanoTime() - startMonotonicNanos));
    }

    /** Returns the real time left until an instant of this clock; it is negative once that has passed. */
    public long realNanosUntil(long instantNanos) {
        return (long) ((double) (instantNanos - nowNanos()) / (pace == null ? rate : MIN_PACED_RATE));
    }

    public void sleepUntil(long instantNanos) throws InterruptedException {
        do {
            LockSupport.parkNanos(pace == null ? realNanosUntil(instantNanos) : pacedSleepNanos(instantNanos));
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
        } while (nowNanos() < instantNanos);
    }

    private long pacedSleepNanos(long instantNanos) {
        long left = instantNanos - nowNanos();
        return left <= 0 ? 0 : Math.max(left, MIN_PACED_SLEEP_NANOS);
    }
}
