package org.sonodrill.clock;

/**
 * A clock whose readings a replay repeats, so they must be as many each time.
 *
 * @param source the same time off the record, to be read any number of times while waiting; in a replay it stands still
 */
public record RecordedClock(Clock recorded, Clock source) implements Clock {
    @Override
    public long nowNanos() {
        return recorded.nowNanos();
    }

    public static Clock sourceOf(Clock clock) {
        return clock instanceof RecordedClock both ? both.source : clock;
    }
}
