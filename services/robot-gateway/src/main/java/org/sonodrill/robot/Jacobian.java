package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.Chain;

/** The arm's Jacobian J at its measured joints, with its damped inverses. One thread owns it; it never allocates. */
final class Jacobian {
    /** λ², which keeps the results bounded at a singularity. */
    private static final double DAMPING_SQUARED = 1e-5;

    /** Six would do in exact arithmetic. */
    private static final int ITERATIONS = 8;

    private static final double NEGLIGIBLE = 1e-40;

    final Chain chain;

    private final double[] residual = new double[6];
    private final double[] direction = new double[6];
    private final double[] image = new double[6];
    private final double[] solution = new double[6];
    private final double[] joints = new double[JOINTS];

    Jacobian(ArmSpec arm) {
        chain = new Chain(arm);
    }

    /** Writes (J Jᵀ + λ²I)⁻¹ J τ, the wrench in the base frame that best explains the joints' torques. */
    void wrenchOf(double[] torques, double[] wrenchOut) {
        chain.twist(torques, residual);
        solve(wrenchOut);
    }

    /** Writes Jᵀ(J Jᵀ + λ²I)⁻¹ v, the least change of the joints that moves the flange by a small twist. */
    void jointsFor(double[] twist, double[] changeOut) {
        System.arraycopy(twist, 0, residual, 0, 6);
        solve(solution);
        chain.jointTorques(solution, changeOut);
    }

    /** Returns the distance between where two nearby postures put the tool's tip, to first order. */
    double tipDistance(double[] from, double[] to, Vec3 tipInFlange) {
        for (int i = 0; i < JOINTS; i++) {
            joints[i] = to[i] - from[i];
        }
        chain.twist(joints, image);
        direction[0] = tipInFlange.x();
        direction[1] = tipInFlange.y();
        direction[2] = tipInFlange.z();
        chain.rotateToBase(direction, solution);
        // v + ω × r
        double x = image[0] + image[4] * solution[2] - image[5] * solution[1];
        double y = image[1] + image[5] * solution[0] - image[3] * solution[2];
        double z = image[2] + image[3] * solution[1] - image[4] * solution[0];
        return Math.sqrt(x * x + y * y + z * z);
    }

    /** Conjugate gradients, with the right-hand side in the residual. */
    private void solve(double[] x) {
        Arrays.fill(x, 0);
        System.arraycopy(residual, 0, direction, 0, 6);
        double squared = dot(residual, residual);
        for (int n = 0; n < ITERATIONS && squared > NEGLIGIBLE; n++) {
            chain.jointTorques(direction, joints);
            chain.twist(joints, image);
            double step = squared / (dot(direction, image) + DAMPING_SQUARED * dot(direction, direction));
            for (int i = 0; i < 6; i++) {
                x[i] += step * direction[i];
                residual[i] -= step * (image[i] + DAMPING_SQUARED * direction[i]);
            }
            double next = dot(residual, residual);
            for (int i = 0; i < 6; i++) {
                direction[i] = residual[i] + next / squared * direction[i];
            }
            squared = next;
        }
    }

    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < 6; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
