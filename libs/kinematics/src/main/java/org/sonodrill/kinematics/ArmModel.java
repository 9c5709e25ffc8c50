package org.sonodrill.kinematics;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ArmSpec;

/**
 * An arm's limits, which are read without allocating, and its kinematics for callers that may allocate. Joints count
 * from 0 for A1, in radians.
 */
@API(status = INTERNAL)
public record ArmModel(ArmSpec spec) {
    public static final ArmModel DEFAULT = new ArmModel(ArmSpec.DEFAULT);

    /** Keeps commands clear of the limits at which the robot's controller stops the arm. */
    private static final double RANGE_MARGIN = Math.toRadians(2);

    public double[] readyPosture() {
        return spec.joints().stream().mapToDouble(ArmSpec.Joint::readyRadians).toArray();
    }

    /** Returns how far from zero a joint may be commanded, which is 2° short of its limit. */
    public double usableRangeRadians(int joint) {
        return spec.joint(joint).drive().rangeRadians() - RANGE_MARGIN;
    }

    public double speedLimitRadiansPerSecond(int joint) {
        return spec.joint(joint).drive().maxRadiansPerSecond();
    }

    public double torqueLimitNewtonMetres(int joint) {
        return spec.joint(joint).drive().maxNewtonMetres();
    }

    public Pose<Frame.Base, Frame.Flange> baseFromFlange(double[] joints) {
        var chain = new Chain(spec);
        chain.moveTo(joints);
        return chain.baseFromFlange();
    }

    /**
     * Returns joints near the seed and inside the usable range that put the flange at the goal, to a nanometre. The
     * search is local: empty means that there is no solution on the seed's branch.
     */
    public Optional<double[]> solve(Pose<Frame.Base, Frame.Flange> goal, double[] seed) {
        return new DifferentialIk(spec).solve(goal, seed);
    }
}
