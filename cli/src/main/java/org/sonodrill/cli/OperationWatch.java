package org.sonodrill.cli;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.run.SimulatedWorkplace;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.v1.ProcedureStatus;

/** Has something done before one operation's drill can approach the bone, and tells afterwards whether it was stopped. */
final class OperationWatch {
    private final Runnable beforeApproach;
    private @Nullable Supervision supervision;

    OperationWatch() {
        this(() -> {});
    }

    OperationWatch(Runnable beforeApproach) {
        this.beforeApproach = beforeApproach;
    }

    Consumer<ProcedureStatus> inLockStep(Consumer<ProcedureStatus> progress) {
        return SimulatedWorkplace.onApproach(beforeApproach).andThen(progress);
    }

    /** Live, the services go on by themselves from the start. */
    Supervision live(Supervision given) {
        supervision = given;
        return given.beforeAnyStart(beforeApproach);
    }

    Optional<String> stopReason() {
        return Optional.ofNullable(supervision).flatMap(Supervision::stopReason);
    }
}
