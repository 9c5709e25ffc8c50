package org.sonodrill.study.experiment;

import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.sonodrill.study.experiment.RunResult.Causes;
import org.sonodrill.study.experiment.RunResult.Ending;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.ReasonKind;
import org.sonodrill.v1.TimelineEntry;

/** Watches an operation for the typed causes of its holds and its end. */
final class CauseLog implements Consumer<ProcedureStatus> {
    private ReasonKind latest = ReasonKind.REASON_KIND_UNSPECIFIED;
    private boolean ended;

    /** A study's operator only gives up on a procedure that never gets ready, so the cause is what kept it waiting. */
    @Override
    public void accept(ProcedureStatus status) {
        if (!ended && status.getReasonKind() != ReasonKind.REASON_KIND_OPERATOR) {
            latest = status.getReasonKind();
        }
        ended |= status.getState() == ProcedureState.PROCEDURE_STATE_ABORTED;
    }

    Causes of(Operation operation) {
        return new Causes(
                operation.outcome() == Outcome.COMPLETED ? null : name(latest, "REASON_KIND_"),
                operation.lastStatus().getTimelineList().stream()
                        .filter(entry -> entry.getKind() == TimelineEntry.Kind.KIND_HELD)
                        .map(entry -> name(entry.getHoldCause(), "HOLD_CAUSE_"))
                        .toList());
    }

    /** A fast run has no procedure and no holds. All that can end it, but for these two, is its controller. */
    static Causes ofFast(Ending ending) {
        ReasonKind kind = switch (ending.reason()) {
            case "the goal was not reached in time" -> ReasonKind.REASON_KIND_TIME_LIMIT;
            case "the measurements contradict the noise model" -> ReasonKind.REASON_KIND_DOUBT;
            default -> ReasonKind.REASON_KIND_CONTROLLER;
        };
        return new Causes(ending.outcome() == Outcome.COMPLETED ? null : name(kind, "REASON_KIND_"), List.of());
    }

    private static String name(Enum<?> cause, String prefix) {
        return cause.name().replace(prefix, "").toLowerCase(Locale.ROOT);
    }
}
