package org.sonodrill.kinematics;

import java.util.Arrays;
import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;

/**
 * The KUKA LBR Med 14 R820: its limits, and kinematics for callers that may allocate. Joints count from 0 for A1, in
 * radians, with the order, sign and zero of FRI. The figures come from community models, not from a calibrated arm.
 */
public final class LbrMed14 {
    public static final int JOINTS = 7;

    private static final double[] RANGE = radians(170, 120, 170, 120, 170, 120, 175);
    private static final double[] SPEED = radians(85, 85, 100, 75, 130, 135, 135);
    private static final double[] TORQUE = {320, 320, 176, 176, 110, 40, 40};

    /** Keeps commands clear of the limits at which the robot's controller stops the arm. */
    private static final double RANGE_MARGIN = Math.toRadians(2);

    private LbrMed14() {}

    /** Returns an elbow-up posture with the flange 0.61 m in front of the base and 0.60 m above it, pointing down. */
    public static double[] readyPosture() {
        return radians(0, 30, 0, -60, 0, 90, 0);
    }

    /** Returns how far from zero a joint may be commanded, which is 2° short of its limit. */
    public static double usableRangeRadians(int joint) {
        return RANGE[joint] - RANGE_MARGIN;
    }

    public static double speedLimitRadiansPerSecond(int joint) {
        return SPEED[joint];
    }

    public static double torqueLimitNewtonMetres(int joint) {
        return TORQUE[joint];
    }

    public static Pose<Frame.Base, Frame.Flange> baseFromFlange(double[] joints) {
        var chain = new Chain();
        chain.moveTo(joints);
        return chain.baseFromFlange();
    }

    /**
     * Returns joints near the seed and inside the usable range that put the flange at the goal, to a nanometre. The
     * search is local: empty means that there is no solution on the seed's branch.
     */
    public static Optional<double[]> solve(Pose<Frame.Base, Frame.Flange> goal, double[] seed) {
        return new DifferentialIk().solve(goal, seed);
    }

    private static double[] radians(double... degrees) {
        return Arrays.stream(degrees).map(Math::toRadians).toArray();
    }
}
