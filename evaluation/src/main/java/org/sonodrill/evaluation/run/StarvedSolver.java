package org.sonodrill.evaluation.run;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.sonodrill.clock.Clock;

/** The solver's clock in an estimator-mpc that may be short of processor time: then a second passes between readings. */
final class StarvedSolver implements Clock {
    private static final Duration LOST_PER_READING = Duration.ofSeconds(1);

    private final Clock clock;
    private final BooleanSupplier isStarved;
    private long lostNanos;

    StarvedSolver(Clock clock, BooleanSupplier isStarved) {
        this.clock = clock;
        this.isStarved = isStarved;
    }

    @Override
    public long nowNanos() {
        lostNanos = isStarved.getAsBoolean() ? lostNanos + LOST_PER_READING.toNanos() : 0;
        return clock.nowNanos() + lostNanos;
    }
}
