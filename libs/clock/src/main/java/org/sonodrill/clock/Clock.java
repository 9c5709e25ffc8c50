package org.sonodrill.clock;

/** The time, in nanoseconds since the Unix epoch. It never runs backwards. */
@FunctionalInterface
public interface Clock {
    long nowNanos();
}
