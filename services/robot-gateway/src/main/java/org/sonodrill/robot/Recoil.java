package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.kinematics.Dynamics;
import org.sonodrill.kinematics.JointImpedance;

/**
 * Keeps a drill that is knocked back on the line of its hole; left to the joints' springs, it would swing aside. The
 * torque does no work along the drill and ignores any force across it, so the arm gives way as before. It follows a
 * model of the recoil, not the measured one, since that feedback oscillates when answers are late.
 */
final class Recoil {
    /** A larger reading is more likely a fault than a blow. */
    private final double maxNewtons;

    private final JointImpedance impedance;
    private final Dynamics dynamics;
    private final double[] jointsPerMetre = new double[JOINTS];
    private final double[] torquePerNewton = new double[JOINTS];
    private final double[] inertia = new double[JOINTS];
    private final double[] damping = new double[JOINTS];
    private final double[] stiffness = new double[JOINTS];
    private boolean begun;
    private double metres;
    private double metresPerSecond;

    Recoil(ArmSpec arm, DrillSpec drill) {
        maxNewtons = 2 * drill.maxForceNewtons();
        impedance = JointImpedance.of(arm);
        dynamics = new Dynamics(arm, 0, Vec3.ZERO);
    }

    boolean hasBegun() {
        return begun;
    }

    void end() {
        begun = false;
        metres = 0;
        metresPerSecond = 0;
    }

    /** The drill's direction a, as a twist, and the wrench are in the base frame. */
    void addTo(double[] torque, Jacobian jacobian, double[] joints, double[] ahead, double[] wrench, double dtSeconds) {
        double push = Jacobian.dot(wrench, ahead);
        double newtons = push < 0 ? Math.max(-maxNewtons, push) : 0;
        if (newtons == 0 && !begun) {
            return;
        }
        begun = true;
        updateModel(jacobian, joints, ahead);

        // With u = J⁺a, a straight recoil obeys uᵀ(M s̈ + D ṡ + K s) u = f. This steps it implicitly.
        double d = along(damping);
        double k = along(stiffness);
        double acceleration = (newtons - d * metresPerSecond - k * (metres + metresPerSecond * dtSeconds))
                / (along(inertia) + d * dtSeconds + k * dtSeconds * dtSeconds);
        metresPerSecond += acceleration * dtSeconds;
        metres += metresPerSecond * dtSeconds;

        // τ = (M s̈ + D ṡ + K s) u − Jᵀa f, so uᵀτ = 0.
        for (int i = 0; i < JOINTS; i++) {
            torque[i] += inertia[i] * acceleration
                    + damping[i] * metresPerSecond
                    + stiffness[i] * metres
                    - torquePerNewton[i] * newtons;
        }
    }

    /** Finds u, Jᵀa, M u, D u and K u. */
    private void updateModel(Jacobian jacobian, double[] joints, double[] ahead) {
        jacobian.jointsFor(ahead, jointsPerMetre);
        jacobian.chain.jointTorques(ahead, torquePerNewton);
        dynamics.moveTo(joints);
        for (int i = 0; i < JOINTS; i++) {
            inertia[i] = 0;
            for (int j = 0; j < JOINTS; j++) {
                inertia[i] += dynamics.mass(i, j) * jointsPerMetre[j];
            }
            damping[i] = impedance.damping(i, dynamics) * jointsPerMetre[i];
            stiffness[i] = impedance.stiffness(i) * jointsPerMetre[i];
        }
    }

    private double along(double[] torques) {
        double sum = 0;
        for (int i = 0; i < JOINTS; i++) {
            sum += jointsPerMetre[i] * torques[i];
        }
        return sum;
    }
}
