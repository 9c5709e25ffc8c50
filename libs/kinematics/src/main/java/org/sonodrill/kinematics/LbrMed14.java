package org.sonodrill.kinematics;

import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ArmSpec;

/**
 * The KUKA LBR Med 14 R820: its limits, and kinematics for callers that may allocate. Joints count from 0 for A1, in
 * radians, with the order, sign and zero of FRI. The figures come from community models, not from a calibrated arm.
 */
public final class LbrMed14 {
    public static final int JOINTS = ArmSpec.JOINTS;

    private static final ArmModel MODEL = new ArmModel(ArmSpec.LBR_MED_14);

    private LbrMed14() {}

    /** Returns an elbow-up posture with the flange 0.61 m in front of the base and 0.60 m above it, pointing down. */
    public static double[] readyPosture() {
        return MODEL.readyPosture();
    }

    /** Returns how far from zero a joint may be commanded, which is 2° short of its limit. */
    public static double usableRangeRadians(int joint) {
        return MODEL.usableRangeRadians(joint);
    }

    public static double speedLimitRadiansPerSecond(int joint) {
        return MODEL.speedLimitRadiansPerSecond(joint);
    }

    public static double torqueLimitNewtonMetres(int joint) {
        return MODEL.torqueLimitNewtonMetres(joint);
    }

    public static Pose<Frame.Base, Frame.Flange> baseFromFlange(double[] joints) {
        return MODEL.baseFromFlange(joints);
    }

    /**
     * Returns joints near the seed and inside the usable range that put the flange at the goal, to a nanometre. The
     * search is local: empty means that there is no solution on the seed's branch.
     */
    public static Optional<double[]> solve(Pose<Frame.Base, Frame.Flange> goal, double[] seed) {
        return MODEL.solve(goal, seed);
    }
}
