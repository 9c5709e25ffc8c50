package org.sonodrill.estimator.control;

/** A controller that is ready for its first step, or why none can keep its promise. */
public sealed interface StartResult {
    record Started(Controller controller) implements StartResult {}

    /** The reason names the constraint, the step and the shortfall. */
    record Infeasible(String reason) implements StartResult {}
}
