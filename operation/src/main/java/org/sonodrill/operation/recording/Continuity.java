package org.sonodrill.operation.recording;

import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.Event;

/** Follows the numbering of one service's events. */
final class Continuity {
    private @Nullable Event last;

    /** Says whether the event comes from another process than the one before it. */
    boolean isRestart(Event event) {
        return last != null && last.getInstance() != event.getInstance();
    }

    /** Takes the next event, and returns how many are missing before it; less than zero if it is out of order. */
    long missingBefore(Event event) {
        long previous = event.getIndex() - (event.getKindCase() == Event.KindCase.KIND_NOT_SET ? 0 : 1);
        long missing = last == null || isRestart(event) ? 0 : previous - last.getIndex();
        last = event;
        return missing;
    }
}
