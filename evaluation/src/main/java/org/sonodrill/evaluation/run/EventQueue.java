package org.sonodrill.evaluation.run;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.sonodrill.clock.Clock;

/** Things to do later on simulated time, in the order in which they fall due and then in the order of their entry. */
final class EventQueue {
    private record Entry(long dueNanos, long number, Runnable action) {}

    private final Clock clock;
    private final Queue<Entry> entries =
            new PriorityQueue<>(Comparator.comparingLong(Entry::dueNanos).thenComparingLong(Entry::number));
    private long count;

    EventQueue(Clock clock) {
        this.clock = clock;
    }

    void after(long nanos, Runnable action) {
        entries.add(new Entry(clock.nowNanos() + nanos, count++, action));
    }

    void runDue() {
        while (!entries.isEmpty() && entries.element().dueNanos <= clock.nowNanos()) {
            entries.remove().action.run();
        }
    }
}
