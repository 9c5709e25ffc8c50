package org.sonodrill.kinematics;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;

/**
 * Moves the joints so that a tool's tip follows a straight line while the tool makes one turn: damped least squares,
 * within the joints' range and speed, with the elbow drawn towards a posture. One thread owns it; it never allocates.
 */
public final class DifferentialIk {
    /** λ², which bounds joint speed at a singularity and costs under 1 % of a step in ordinary postures. */
    private static final double DAMPING_SQUARED = 1e-4;

    private static final double POSTURE_RATE_PER_SECOND = 1;

    private static final double SOLVE_STEP_SECONDS = 0.1;
    private static final int SOLVE_POSTURE_STEPS = 40;
    private static final int SOLVE_STEPS = 400;
    private static final double SOLVE_TOLERANCE = 1e-9;

    private final ArmModel arm;
    private final Chain chain;

    private final Vector tipInFlange = new Vector();
    private final Vector startTip = new Vector();
    private final Vector travel = new Vector();
    private final Turn startAttitude = new Turn();
    private final Vector turnAxis = new Vector();
    private double turnRadians;

    private final Vector wantedOrigin = new Vector();
    private final Turn wantedAttitude = new Turn();
    private final Vector scratch = new Vector();
    private final double[] error = new double[6];
    private final double[] twist = new double[6];
    private final double[] drift = new double[JOINTS];
    private final double[] change = new double[JOINTS];
    private final double[][] gram = new double[6][6];
    private final Cholesky cholesky = new Cholesky(6);

    public DifferentialIk() {
        this(ArmSpec.DEFAULT);
    }

    public DifferentialIk(ArmSpec spec) {
        arm = new ArmModel(spec);
        chain = new Chain(spec);
    }

    /** Lays the line from where the joints put the tip to where the goal puts it. */
    public void aim(double[] joints, Pose<Frame.Base, Frame.Flange> goal, Vec3 toolTipInFlange) {
        chain.moveTo(joints);
        tipInFlange.set(toolTipInFlange);
        startAttitude.set(chain.flangeAttitude);
        startAttitude.apply(tipInFlange, startTip);
        startTip.add(1, chain.flangeOrigin);

        wantedAttitude.set(goal.rotation());
        wantedOrigin.set(goal.origin());
        wantedAttitude.apply(tipInFlange, travel);
        travel.add(1, wantedOrigin);
        travel.add(-1, startTip);
        turnRadians = startAttitude.angleTo(wantedAttitude, turnAxis);
    }

    /**
     * Moves the joints towards the pose at a fraction of the line, as far as they can go in the given time. Returns
     * how far from that pose they were before, as the norm of metres and radians.
     */
    public double step(double[] joints, double fraction, double[] posture, double dtSeconds) {
        chain.moveTo(joints);
        double distance = measureError(fraction);

        // Δq = d + Jᵀ(J Jᵀ + λ²I)⁻¹(e − J d), so that the drift d towards the posture does not move the flange.
        for (int i = 0; i < JOINTS; i++) {
            drift[i] = POSTURE_RATE_PER_SECOND * dtSeconds * (posture[i] - joints[i]);
        }
        chain.twist(drift, twist);
        for (int row = 0; row < 6; row++) {
            error[row] -= twist[row];
            chain.twist(chain.jacobian[row], gram[row]);
            gram[row][row] += DAMPING_SQUARED;
        }
        cholesky.factor(gram);
        cholesky.solve(error);
        chain.jointTorques(error, change);

        // All joints slow down alike, which keeps the direction of the motion.
        double scale = 1;
        for (int i = 0; i < JOINTS; i++) {
            change[i] += drift[i];
            double allowed = arm.speedLimitRadiansPerSecond(i) * dtSeconds;
            if (Math.abs(change[i]) * scale > allowed) {
                scale = allowed / Math.abs(change[i]);
            }
        }
        for (int i = 0; i < JOINTS; i++) {
            // A joint that starts outside its range may come back, but is not thrown back.
            double range = Math.max(arm.usableRangeRadians(i), Math.abs(joints[i]));
            joints[i] = Math.max(-range, Math.min(range, joints[i] + scale * change[i]));
        }
        return distance;
    }

    private double measureError(double fraction) {
        wantedAttitude.set(startAttitude);
        wantedAttitude.turnAbout(turnAxis, fraction * turnRadians);
        wantedAttitude.apply(tipInFlange, scratch);
        wantedOrigin.setDifference(startTip, scratch);
        wantedOrigin.add(fraction, travel);

        scratch.setDifference(wantedOrigin, chain.flangeOrigin);
        error[0] = scratch.x;
        error[1] = scratch.y;
        error[2] = scratch.z;
        double squaredMetres = scratch.dot(scratch);
        double radians = chain.flangeAttitude.angleTo(wantedAttitude, scratch);
        error[3] = radians * scratch.x;
        error[4] = radians * scratch.y;
        error[5] = radians * scratch.z;
        return Math.sqrt(squaredMetres + radians * radians);
    }

    Optional<double[]> solve(Pose<Frame.Base, Frame.Flange> goal, double[] seed) {
        double[] joints = new double[JOINTS];
        for (int i = 0; i < JOINTS; i++) {
            double range = arm.usableRangeRadians(i);
            joints[i] = Math.max(-range, Math.min(range, seed[i]));
        }
        aim(joints, goal, Vec3.ZERO);
        for (int n = 1; n <= SOLVE_POSTURE_STEPS; n++) {
            step(joints, (double) n / SOLVE_POSTURE_STEPS, seed, SOLVE_STEP_SECONDS);
        }
        // The damping lets a little of the posture's pull reach the flange, so the last steps go without it.
        for (int n = 0; n < SOLVE_STEPS; n++) {
            if (step(joints, 1, joints, SOLVE_STEP_SECONDS) < SOLVE_TOLERANCE) {
                return Optional.of(joints);
            }
        }
        return Optional.empty();
    }
}
