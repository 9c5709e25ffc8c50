package org.sonodrill.robot;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.util.Arrays;
import org.sonodrill.kinematics.Chain;

/** The arm's Jacobian J at its measured joints, with its damped inverses. One thread owns it; it never allocates. */
final class Jacobian {
    /** λ², which keeps the results bounded at a singularity. */
    private static final double DAMPING_SQUARED = 1e-5;

    /** Six would do in exact arithmetic. */
    private static final int ITERATIONS = 8;

    private static final double NEGLIGIBLE = 1e-40;

    final Chain chain = new Chain();

    private final double[] residual = new double[6];
    private final double[] direction = new double[6];
    private final double[] image = new double[6];
    private final double[] solution = new double[6];
    private final double[] joints = new double[JOINTS];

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
