package org.sonodrill.operation.run;

import org.apiguardian.api.API;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

/** Reads a sweep by hand off the procedure's status. */
@API(status = API.Status.INTERNAL)
public final class HandSweeps {
    private HandSweeps() {}

    /** Says whether the procedure waits for the person with the probe. It has its own time limit for that. */
    public static boolean isUnderWay(ProcedureStatus status) {
        return status.getState() == ProcedureState.PROCEDURE_STATE_REGISTERING
                && !status.getSweep().getDirections().isEmpty();
    }
}
