package org.sonodrill.control;

import java.util.Optional;
import org.sonodrill.v1.Certificate;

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
        HOLD,
        /** Go back along the hole. Only a controller that {@link #steersThroughout} is given this order. */
        RETRACT
    }

    Decision step(Observation seen, Order order);

    /** Says why the drill must not set off after all, from what the first frame has shown. */
    default Optional<String> refusal() {
        return Optional.empty();
    }

    /** Tells it that the operator has ended a hold, in which the patient and the arm may have moved. */
    default void resume() {}

    /** Returns the plan's certificate as it stands now, if the controller has widened it or holds it to be void. */
    default Optional<Certificate> certificate() {
        return Optional.empty();
    }

    /**
     * Says whether it brings the drill back by itself after the arm {@linkplain Observation#hasYielded has yielded}, and
     * takes it out. If not, the procedure does both on unfiltered frames, and a certificate is then void.
     */
    default boolean steersThroughout() {
        return false;
    }
}
