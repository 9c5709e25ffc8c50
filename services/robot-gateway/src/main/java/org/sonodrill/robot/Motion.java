package org.sonodrill.robot;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/**
 * A target that has passed every check, as it is handed to the reply thread.
 *
 * @param drillingInFlange the drill's direction; a probe has none
 * @param share how much of the way to the goal is to be covered
 * @param blind whether force compensation stays off
 * @param runsMotor whether the drill's motor runs while the arm follows it
 * @param epoch the {@link ArmState#epoch} for which it was checked; in any other it is void
 */
record Motion(
        Pose<Frame.Base, Frame.Flange> goal,
        Vec3 tipInFlange,
        @Nullable Vec3 drillingInFlange,
        double share,
        boolean blind,
        boolean runsMotor,
        long durationNanos,
        long acceptedNanos,
        long epoch) {
    double seconds() {
        return (double) durationNanos * 1e-9;
    }

    long endNanos() {
        return acceptedNanos + durationNanos;
    }
}
