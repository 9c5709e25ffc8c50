package org.sonodrill.evaluation.run;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.sonodrill.clock.Clock;

/**
 * The clock of an estimator-mpc whose solver is short of processor time: whenever the solver itself looks, its time is
 * up. So the fault needs no switch in the service.
 */
record StarvedSolver(Clock clock, BooleanSupplier isStarved) implements Clock {
    private static final String SOLVER = "org.sonodrill.osqp.";
    private static final Duration LATE = Duration.ofSeconds(1);

    @Override
    public long nowNanos() {
        boolean late = isStarved.getAsBoolean()
                && StackWalker.getInstance()
                        .walk(callers ->
                                callers.anyMatch(caller -> caller.getClassName().startsWith(SOLVER)));
        return clock.nowNanos() + (late ? LATE.toNanos() : 0);
    }
}
