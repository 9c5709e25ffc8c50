package org.sonodrill.estimator.corridor;

import org.sonodrill.geometry.DrillState;

/** What a controller behind the shield has answered in one step. */
public sealed interface Proposal {
    /**
     * A command.
     *
     * @param state where the drill should truly be one period from now, in the screw frame
     * @param isGoal whether the hole should end there
     */
    record Target(DrillState state, boolean isGoal) implements Proposal {}

    /** There is no answer that could be used. */
    record Fault(String reason) implements Proposal {}
}
