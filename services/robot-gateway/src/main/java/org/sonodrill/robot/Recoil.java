package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.Dynamics;
import org.sonodrill.kinematics.JointSprings;

/**
 * Keeps a drill that is knocked back on the line of its hole; left to the joints' springs, it would swing aside. The
 * torque does no work along the drill and ignores any force across it, so the arm gives way as before. It follows a
 * model of the recoil, not the measured one, since that feedback oscillates when answers are late.
 *
 * <p>The setpoint goes back with the drill. Otherwise the springs would throw the bit into the bone again when the blow
 * ends, and cut a second hole if no command had arrived since.
 */
final class Recoil {
    /** About the length of a hole. From there on the springs take the blow. */
    static final double MAX_RETREAT_METRES = 0.040;

    /** An overload with less than this along the drill is a blow from the side, or the force sensor's fault. */
    private static final double MIN_BLOW_NEWTONS = 10;

    /** The setpoint goes along until the recoil is slower than this, which an error in the tool's weight cannot keep up. */
    private static final double MIN_RETREAT_METRES_PER_SECOND = 0.020;

    /** A larger reading is more likely a fault than a blow. */
    private final double maxNewtons;

    private final ArmModel arm;
    private final JointSprings springs;
    private final Dynamics dynamics;
    private final Jacobian atSetpoint;
    private final double[] holeAxis = new double[6];
    private final double[] setpointPerMetre = new double[JOINTS];
    private final double[] jointsPerMetre = new double[JOINTS];
    private final double[] torquePerNewton = new double[JOINTS];
    private final double[] inertia = new double[JOINTS];
    private final double[] damping = new double[JOINTS];
    private final double[] stiffness = new double[JOINTS];
    private boolean begun;
    private boolean retreating;
    private double retreatedMetres;
    private double blowNewtons;

    /** Of the model, along the drill from the setpoint; so it is negative. */
    private double metres;

    private double metresPerSecond;

    Recoil(ArmModel arm, JointSprings springs, DrillSpec drill) {
        this.arm = arm;
        atSetpoint = new Jacobian(arm.spec());
        maxNewtons = 2 * drill.maxForceNewtons();
        this.springs = springs;
        dynamics = new Dynamics(arm.spec(), 0, Vec3.ZERO);
    }

    boolean hasBegun() {
        return begun;
    }

    void end() {
        begun = false;
        retreating = false;
        retreatedMetres = 0;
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
        blowNewtons = -newtons;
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

    /** Returns whether the setpoint has gone back since the blow began. */
    boolean hasRetreated() {
        return retreatedMetres > 0;
    }

    /** Moves the setpoint back to where the drill is, after {@link #addTo}. */
    void retreat(double[] setpoint, double[] measured, double[] aheadInFlange, boolean overloaded) {
        retreating = begun
                && ((overloaded && blowNewtons > MIN_BLOW_NEWTONS)
                        || (retreating && -metresPerSecond > MIN_RETREAT_METRES_PER_SECOND));
        // Jᵀa also gives the tip's travel along the drill for each radian.
        double behindMetres = 0;
        for (int i = 0; i < JOINTS; i++) {
            behindMetres += torquePerNewton[i] * (setpoint[i] - measured[i]);
        }
        double step = Math.min(behindMetres, MAX_RETREAT_METRES - retreatedMetres);
        if (!retreating || !(step > 0)) {
            return;
        }
        // The setpoint keeps to its own axis, which is the hole's. The drill's is tilted by the blow.
        atSetpoint.chain.moveTo(setpoint);
        atSetpoint.chain.rotateToBase(aheadInFlange, holeAxis);
        atSetpoint.jointsFor(holeAxis, setpointPerMetre);
        for (int i = 0; i < JOINTS; i++) {
            double range = Math.max(arm.usableRangeRadians(i), Math.abs(setpoint[i]));
            if (!(Math.abs(setpoint[i] - step * setpointPerMetre[i]) <= range)) {
                return;
            }
        }
        for (int i = 0; i < JOINTS; i++) {
            setpoint[i] -= step * setpointPerMetre[i];
        }
        retreatedMetres += step;
        metres = Math.min(0, metres + step);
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
            damping[i] = springs.damping(i, dynamics) * jointsPerMetre[i];
            stiffness[i] = springs.stiffness(i) * jointsPerMetre[i];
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
