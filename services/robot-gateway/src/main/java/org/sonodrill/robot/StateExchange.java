package org.sonodrill.robot;

import java.util.concurrent.atomic.AtomicInteger;

/** A triple buffer: the one writer never waits or allocates, and a reader never sees half an update. */
final class StateExchange {
    private static final int UNREAD = 4;

    private final ArmState[] slots = {new ArmState(), new ArmState(), new ArmState()};

    /** The slot that neither side holds, with a flag while it is newer than the readers'. */
    private final AtomicInteger spare = new AtomicInteger(2);

    private int writing = 0;
    private int reading = 1;

    void publish(ArmState state) {
        slots[writing].copy(state);
        writing = spare.getAndSet(writing | UNREAD) & ~UNREAD;
    }

    /** Returns a copy of the newest state. */
    synchronized ArmState newest() {
        if ((spare.get() & UNREAD) != 0) {
            reading = spare.getAndSet(reading) & ~UNREAD;
        }
        var copy = new ArmState();
        copy.copy(slots[reading]);
        return copy;
    }
}
