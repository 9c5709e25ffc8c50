package org.sonodrill.console;

/** A value, and the instant that it speaks of, on the services' clock. */
record Stamped<T>(T value, long atNanos) {
    long ageMillis(long nowNanos) {
        return Math.max(0, nowNanos - atNanos) / 1_000_000;
    }
}
