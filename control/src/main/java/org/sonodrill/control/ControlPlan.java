package org.sonodrill.control;

import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.v1.Certificate;

/** What a controller has settled for one task. It does not change, and may start any number of operations. */
@FunctionalInterface
public interface ControlPlan {
    /**
     * Begins an operation, with the drill above the skin and near the planned axis.
     *
     * @param solverClock the only clock by which a step may limit its own work, so that a recording can be replayed
     */
    DrillController start(Observation first, Clock solverClock);

    /** Says why the operation must not be done at all. */
    default Optional<String> refusal() {
        return Optional.empty();
    }

    /** Returns what the controller promises, if it promises anything. */
    default Optional<Certificate> certificate() {
        return Optional.empty();
    }
}
