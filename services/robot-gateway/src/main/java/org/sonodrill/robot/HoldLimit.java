package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.Chain;
import org.sonodrill.kinematics.JointSprings;

/**
 * The last word on every torque. Any command may be the last to arrive, and the controller then goes on applying it for
 * up to {@link Timings#MAX_COMMAND_HOLD}, whatever has become of the load or the motion that it was meant for. So what
 * counts is the push: the force that the torque alone puts on a tip that is pinned in its hole. This takes off what
 * exceeds the limits, and leaves any other torque exactly as it is. One thread owns it; it never allocates.
 */
final class HoldLimit {
    /**
     * Across the drill, back along it, and onwards beyond the thrust that it is meeting. A blow of 80 N asks for some
     * 30 N across it. What is withheld lets the drill stray while the blow lasts, and what is given does so if the blow
     * ends unseen. This is the most at which the second is no worse than a blow that meets no command at all.
     */
    static final double MAX_PUSH_NEWTONS = 18;

    /** Of a joint's rated torque; the rest is left for gravity and the joint's spring. */
    private static final double MAX_TORQUE_SHARE = 0.4;

    /** λ in m/N, a millionth of the usual compliance, which keeps the push finite at a singularity. */
    private static final double REGULARISATION = 1e-9;

    private final ArmModel arm;
    private final JointSprings springs;
    private final double[][] tipJacobian = new double[3][JOINTS];
    private final double[][] compliance = new double[3][3];
    private final double[] lever = new double[6];
    private final double[] scratch = new double[6];
    private final double[] shift = new double[3];
    private final double[] push = new double[3];

    HoldLimit(ArmModel arm, JointSprings springs) {
        this.arm = arm;
        this.springs = springs;
    }

    /**
     * Limits a torque in place.
     *
     * @param ahead the drill's direction in the base frame; zero for a probe, whose whole push counts as sideways
     * @param thrustNewtons how much of the push onwards compensates a measured thrust
     */
    void apply(double[] torque, Chain chain, Vec3 tipInFlange, double[] ahead, double thrustNewtons) {
        findTipJacobian(chain, tipInFlange);
        findPush(torque);
        double along = push[0] * ahead[0] + push[1] * ahead[1] + push[2] * ahead[2];
        double sideways =
                Math.sqrt(Math.max(0, push[0] * push[0] + push[1] * push[1] + push[2] * push[2] - along * along));
        double excessAlong = along - Math.max(-MAX_PUSH_NEWTONS, Math.min(thrustNewtons + MAX_PUSH_NEWTONS, along));
        double excessShare = sideways > MAX_PUSH_NEWTONS ? 1 - MAX_PUSH_NEWTONS / sideways : 0;
        for (int row = 0; row < 3; row++) {
            double excess = excessAlong * ahead[row] + excessShare * (push[row] - along * ahead[row]);
            for (int i = 0; i < JOINTS; i++) {
                torque[i] -= tipJacobian[row][i] * excess;
            }
        }
        keepWithinRatings(torque);
    }

    /** Scales all joints alike. Cutting one alone would turn the push, and could enlarge it. */
    private void keepWithinRatings(double[] torque) {
        double overload = 1;
        for (int i = 0; i < JOINTS; i++) {
            overload = Math.max(overload, Math.abs(torque[i]) / (MAX_TORQUE_SHARE * arm.torqueLimitNewtonMetres(i)));
        }
        for (int i = 0; i < JOINTS; i++) {
            torque[i] = Double.isFinite(overload) ? torque[i] / overload : 0;
        }
    }

    /** Row k of the tip's Jacobian is the joints' torque under a unit force along axis k at the tip. */
    private void findTipJacobian(Chain chain, Vec3 tipInFlange) {
        scratch[0] = tipInFlange.x();
        scratch[1] = tipInFlange.y();
        scratch[2] = tipInFlange.z();
        chain.rotateToBase(scratch, lever);
        for (int k = 0; k < 3; k++) {
            Arrays.fill(scratch, 0);
            scratch[k] = 1;
            scratch[3 + (k + 1) % 3] = lever[(k + 2) % 3];
            scratch[3 + (k + 2) % 3] = -lever[(k + 1) % 3];
            chain.jointTorques(scratch, tipJacobian[k]);
        }
    }

    /** Solves (J K⁻¹ Jᵀ + λI) f = J K⁻¹ τ by elimination, which needs no pivots for a positive definite matrix. */
    private void findPush(double[] torque) {
        for (int row = 0; row < 3; row++) {
            shift[row] = overStiffness(tipJacobian[row], torque);
            for (int column = 0; column < 3; column++) {
                compliance[row][column] = overStiffness(tipJacobian[row], tipJacobian[column]);
            }
            compliance[row][row] += REGULARISATION;
        }
        for (int pivot = 0; pivot < 3; pivot++) {
            for (int row = 0; row < 3; row++) {
                double factor = row == pivot ? 0 : compliance[row][pivot] / compliance[pivot][pivot];
                for (int column = 0; column < 3; column++) {
                    compliance[row][column] -= factor * compliance[pivot][column];
                }
                shift[row] -= factor * shift[pivot];
            }
        }
        for (int row = 0; row < 3; row++) {
            push[row] = shift[row] / compliance[row][row];
        }
    }

    /** Returns aᵀ K⁻¹ b. */
    private double overStiffness(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < JOINTS; i++) {
            sum += a[i] * b[i] / springs.stiffness(i);
        }
        return sum;
    }
}
