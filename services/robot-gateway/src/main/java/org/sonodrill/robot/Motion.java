package org.sonodrill.robot;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/**
 * A target that has passed every check, as it is handed to the reply thread.
 *
 * @param spell the {@link ArmState#spell} for which it was checked; in any other it is void
 */
record Motion(
        Pose<Frame.Base, Frame.Flange> goal, Vec3 tipInFlange, long durationNanos, long acceptedNanos, long spell) {
    double seconds() {
        return (double) durationNanos * 1e-9;
    }
}
