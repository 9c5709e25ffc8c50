package org.sonodrill.estimator;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.RigidTransform;

/**
 * Where an arm's joints put its tool, against where the tracker sees it. They differ by the error of the base's
 * calibration, by which the arm would otherwise jump at its first target. Until it has learnt, it changes no pose.
 */
final class ArmAlignment {
    /** Low enough to average the tracker's noise, and high enough to follow a tool that is being placed. */
    private static final double GAIN = 0.15;

    private Pose<Frame.Tracker, Frame.Marker> tracked = Pose.identity();
    private Pose<Frame.Tracker, Frame.Marker> byJoints = Pose.identity();
    private int samples;

    /** Takes two poses of a tool at rest. */
    void learn(RigidTransform byTracker, ArmStatus arm) {
        if (arm.hasTrackerFromTool()) {
            double gain = Math.max(GAIN, 1.0 / ++samples);
            tracked = tracked.towards(Messages.pose(byTracker), gain);
            byJoints = byJoints.towards(Messages.pose(arm.getTrackerFromTool()), gain);
        }
    }

    /** Returns what robot-gateway calls a pose that the tracker sees. */
    <T extends Frame> Pose<Frame.Tracker, T> forArm(Pose<Frame.Tracker, T> pose) {
        return samples == 0 ? pose : byJoints.times(tracked.inverse()).times(pose);
    }

    <T extends Frame> Pose<Frame.Tracker, T> forTracker(Pose<Frame.Tracker, T> pose) {
        return samples == 0 ? pose : tracked.times(byJoints.inverse()).times(pose);
    }
}
