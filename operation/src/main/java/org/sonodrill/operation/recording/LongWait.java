package org.sonodrill.operation.recording;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

/**
 * Thins the events of an operation that has long been waiting. The procedure's inputs all stay, so its replay stays
 * exact. Of segmentation's and registration's, which hold the surfaces, one in a minute stays.
 */
final class LongWait {
    /** Time enough for the pre-flight check and both confirmations, so that a usual operation is recorded whole. */
    static final long BEGINS_NANOS = 120_000_000_000L;

    private static final long SAMPLE_NANOS = 60_000_000_000L;

    private final Sink sink;
    private final Set<String> leavingOut = new HashSet<>();
    private final Map<String, Event> lastSeen = new HashMap<>();
    private final Map<String, Long> keptNanos = new HashMap<>();

    LongWait(Sink sink) {
        this.sink = sink;
    }

    /** Returns what is kept of an event, after noting in the recording those that were left out before it. */
    Optional<Event> thin(String service, Event event, boolean isWaiting) {
        Event before = lastSeen.put(service, event);
        boolean isFrame = event.hasSegmentation() || event.getRegistration().hasSurface();
        // An event after a true gap or a restart stays, so that a replay still sees either.
        boolean follows = before != null
                && before.getInstance() == event.getInstance()
                && before.getIndex() + 1 == event.getIndex();
        if (isWaiting && isFrame && follows && event.getAtNs() - keptNanos.getOrDefault(service, 0L) < SAMPLE_NANOS) {
            leavingOut.add(service);
            return Optional.empty();
        }
        keptNanos.put(service, event.getAtNs());
        if (leavingOut.remove(service) && before != null) {
            sink.add(
                    Format.LEFT_OUT + service,
                    before.getAtNs(),
                    before.toBuilder().clearKind().build());
        }
        Event.Builder kept = event.toBuilder();
        if (isWaiting && event.getProcedure().hasStatus()) {
            // A replay compares the state alone, and /status has each change in full.
            ProcedureState state = event.getProcedure().getStatus().getState();
            kept.getProcedureBuilder().setStatus(ProcedureStatus.newBuilder().setState(state));
        }
        return Optional.of(kept.build());
    }
}
