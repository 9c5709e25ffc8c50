package org.sonodrill.tracking;

import java.util.Arrays;
import java.util.stream.LongStream;

/** The latest values of a series. Its statistics are 0 while it is empty. */
final class SlidingWindow {
    private final long[] values;
    private long added;

    SlidingWindow(int capacity) {
        values = new long[capacity];
    }

    void add(long value) {
        values[(int) (added++ % values.length)] = value;
    }

    void clear() {
        added = 0;
    }

    int size() {
        return (int) Math.min(added, values.length);
    }

    LongStream stream() {
        return Arrays.stream(values, 0, size());
    }

    long median() {
        long[] sorted = Arrays.copyOf(values, size());
        Arrays.sort(sorted);
        return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
    }

    long min() {
        return stream().min().orElse(0);
    }

    long max() {
        return stream().max().orElse(0);
    }
}
