package org.sonodrill.control;

/**
 * Says where the drill should be next, once a frame, through one operation. One thread owns it. A step that throws, or
 * whose target is not a number, stops the drill.
 */
@FunctionalInterface
public interface DrillController {
    /** What the procedure allows in a step. */
    enum Order {
        FEED,
        /** Follow the bone, and go no deeper. */
        HOLD
    }

    Decision step(Observation seen, Order order);

    /** Tells it that the operator has ended a hold, in which the patient and the arm may have moved. */
    default void resume() {}
}
