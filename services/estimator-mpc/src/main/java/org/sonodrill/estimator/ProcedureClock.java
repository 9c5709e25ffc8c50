package org.sonodrill.estimator;

import org.sonodrill.clock.Clock;

/**
 * The procedure's clock, which remembers its last reading. A replay hands out a recording's readings in their order,
 * so one more reading before a target would change that target: what merely reports a time takes the last one.
 */
final class ProcedureClock implements Clock {
    private final Clock clock;
    private long lastNanos;

    ProcedureClock(Clock clock) {
        this.clock = clock;
    }

    @Override
    public long nowNanos() {
        lastNanos = clock.nowNanos();
        return lastNanos;
    }

    long lastNanos() {
        return lastNanos;
    }
}
