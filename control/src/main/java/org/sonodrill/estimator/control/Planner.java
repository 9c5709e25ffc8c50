package org.sonodrill.estimator.control;

import java.util.Optional;

/** Proposes the nominal states of the next steps. Nothing that it says is trusted. */
interface Planner {
    /** The plan is empty if none was found. */
    record Proposal(Optional<double[][]> plan, int iterations) {}

    /**
     * Plans from the nominal state z and the estimate x̂ at a step.
     *
     * @param guess the previous plan, shifted
     */
    Proposal propose(long step, double[] nominal, Zone zone, double[] estimate, double[][] guess);
}
