package org.sonodrill.estimator;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Measurement;

/** Says where the drill should be next, from the start of one operation to its goal. One thread owns it. */
interface Guidance {
    enum Phase {
        APPROACH,
        IN_BONE,
        AT_GOAL
    }

    sealed interface Decision {}

    /**
     * A pose to be reached one period from now.
     *
     * @param step null while the drill lines up
     */
    record Move(
            Vec3 tipInTracker,
            Vec3 directionInTracker,
            Phase phase,
            @Nullable ControlStep step) implements Decision {}

    /** The goal cannot be reached. */
    record Stop(String reason) implements Decision {}

    /** The measurements contradict the noise model, so the feed must stop until the operator has looked. */
    record Doubt(String reason) implements Decision {}

    /** Takes one step on an accepted measurement. Without {@code advance} the drill only follows the bone. */
    Decision next(Measurement measurement, boolean advance);

    /** Tells it that the operator has ended a hold, in which the patient and the arm may have moved. */
    default void resume() {}
}
