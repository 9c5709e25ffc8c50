package org.sonodrill.operation.recording;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sonodrill.estimator.ProcedureCore;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.RobotCall;

/** Holds the procedure to its recorded commands and states. Its wording may change from release to release. */
final class ProcedureTrack implements Track {
    private final Handover measurements;
    private ProcedureCore core = ProcedureCore.forReplay();
    private long commands;

    ProcedureTrack(Handover measurements) {
        this.measurements = measurements;
    }

    long commands() {
        return commands;
    }

    @Override
    public boolean isSetUp(Event event) {
        return event.getProcedure().getInput().hasPrepare()
                && event.getProcedure().hasStatus();
    }

    @Override
    public boolean isAtWork(Event event) {
        return event.getProcedure().hasStatus()
                && event.getProcedure().getStatus().getState() != ProcedureState.PROCEDURE_STATE_IDLE;
    }

    @Override
    public Optional<String> play(Event event) {
        if (isSetUp(event)) {
            core = ProcedureCore.forReplay();
        }
        ProcedureEvent recorded = event.getProcedure();
        ProcedureEvent replayed = core.replay(recorded);
        Measurement input = recorded.getInput().getMeasurement();
        boolean isFrame = recorded.getInput().hasMeasurement();
        String cause = isFrame
                ? "frame " + input.getStamp().getSequence()
                : recorded.getInput().getKindCase().name().toLowerCase(Locale.ROOT);
        Optional<String> difference = Differences.IN_REPLAY
                .first("commands", requests(recorded), requests(replayed))
                .or(() -> Differences.IN_REPLAY.first("the state", state(recorded), state(replayed)))
                .map(found -> cause + ": " + found)
                .or(() -> isFrame ? measurements.taken(input.getStamp(), input) : Optional.empty());
        if (difference.isEmpty()) {
            commands += recorded.getCallsList().stream()
                    .filter(call -> call.getRequest().is(ArmTarget.class))
                    .count();
        }
        return difference;
    }

    private static List<?> requests(ProcedureEvent event) {
        return event.getCallsList().stream().map(RobotCall::getRequest).toList();
    }

    private static String state(ProcedureEvent event) {
        return event.hasStatus() ? Topics.name(event.getStatus().getState()) : "unchanged (the input is refused)";
    }
}
