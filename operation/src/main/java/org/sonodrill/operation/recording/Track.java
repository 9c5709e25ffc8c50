package org.sonodrill.operation.recording;

import java.util.Optional;
import org.sonodrill.v1.Event;

/** One service's core, in a replay. */
interface Track {
    /** Says whether the event sets the core up afresh, so that nothing before it matters. */
    boolean isSetUp(Event event);

    /** Says whether the event shows a core that has been set up. */
    boolean isAtWork(Event event);

    /** Runs the event again, and says how the outcome differs from the recorded one. The first is a set-up. */
    Optional<String> play(Event event);
}
