package org.sonodrill.control;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ControlStep;

/** What a controller has decided in one step. */
public sealed interface Decision {
    /** How far the drill has come. The operation is done after five frames at the goal. */
    enum Phase {
        APPROACH,
        IN_BONE,
        AT_GOAL
    }

    /**
     * A pose to be reached one period from now.
     *
     * @param directionInTracker of the bit, a unit vector
     * @param step what pages, reports and studies show of this step; null leaves it out of them
     */
    record Move(
            Vec3 tipInTracker,
            Vec3 directionInTracker,
            Phase phase,
            @Nullable ControlStep step) implements Decision {

        /** Returns the move to a state in the screw frame, with the bone at the given pose. */
        public static Move to(
                DrillState target,
                Pose<Frame.Tracker, Frame.Screw> trackerFromScrew,
                Phase phase,
                @Nullable ControlStep step) {
            return new Move(
                    trackerFromScrew.apply(target.tip()), trackerFromScrew.rotate(target.direction()), phase, step);
        }
    }

    /** The goal cannot be reached, so the operation is aborted. */
    record Stop(String reason) implements Decision {}

    /**
     * The measurements contradict what the controller assumes, so the feed stops until the operator has looked.
     *
     * @param step the step that showed it
     */
    record Doubt(String reason, @Nullable ControlStep step) implements Decision {}
}
