package org.sonodrill.study.report;

import org.apiguardian.api.API;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.v1.RetractionState;

/** Says whether an operation did all that it should. The command's exit code is 0 only then. */
@API(status = API.Status.INTERNAL)
public final class Success {
    private Success() {}

    /** It must have completed, neither passed the planned depth nor broken its certificate, and not got stuck. */
    public static boolean of(Operation operation, Grades grades) {
        return ofUngraded(operation)
                && !grades.breakthrough()
                && !Certificates.isBroken(operation, grades)
                && !isWronglyTakenToBeOut(operation);
    }

    /** On a rig, nobody knows where the hole is. */
    public static boolean ofUngraded(Operation operation) {
        return operation.outcome() == Outcome.COMPLETED && !hasFailedToRetract(operation);
    }

    private static boolean isWronglyTakenToBeOut(Operation operation) {
        return operation.lastStatus().getRetraction().getState() == RetractionState.RETRACTION_STATE_FINISHED
                && new Timeline(operation).finalDepthMetres().orElse(0) > 0;
    }

    /** An operator may end the session with the drill at its goal. A fault there, which has a reason, is no such choice. */
    private static boolean hasFailedToRetract(Operation operation) {
        return switch (operation.lastStatus().getRetraction().getState()) {
            case RETRACTION_STATE_FINISHED -> false;
            case RETRACTION_STATE_UNSPECIFIED -> !operation.reason().isBlank();
            default -> true;
        };
    }
}
