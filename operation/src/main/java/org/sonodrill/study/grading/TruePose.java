package org.sonodrill.study.grading;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;

/** Where the drill really was, relative to the target vertebra. Only the simulator knows this. */
public record TruePose(long timeNanos, Pose<Frame.Patient, Frame.Drill> patientFromDrill) {
    /** Returns a drill that lies along a hole, with its tip at the end. */
    public static TruePose along(ScrewAxis hole) {
        return new TruePose(0, new Pose<>(Rotation.between(Vec3.X, hole.direction()), hole.tip()));
    }
}
