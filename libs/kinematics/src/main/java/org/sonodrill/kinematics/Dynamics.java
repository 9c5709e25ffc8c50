package org.sonodrill.kinematics;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;

/**
 * The terms of M(q) q̈ + c(q, q̇) + g(q) = τ for an upright arm with a tool, the motors' rotors included. One thread owns
 * it; it never allocates.
 */
public final class Dynamics {
    private static final double GRAVITY = 9.81;

    private static final double[] REST = new double[JOINTS];

    private final Link[] links = new Link[JOINTS];
    private final double[] rotor = new double[JOINTS];
    private final Chain chain;
    private final double[][] mass = new double[JOINTS][JOINTS];
    private final Cholesky cholesky = new Cholesky(JOINTS);
    private final double[] unit = new double[JOINTS];

    // In the base frame: from each joint to its link's centre of mass, and to the next joint.
    private final Vector[] toCentre = Vector.array(JOINTS);
    private final Vector[] toNext = Vector.array(JOINTS);

    private final Vector[] force = Vector.array(JOINTS);
    private final Vector[] moment = Vector.array(JOINTS);
    private final Vector spin = new Vector();
    private final Vector spinRate = new Vector();
    private final Vector acceleration = new Vector();
    private final Vector scratch = new Vector();

    /** The tool counts as a point mass. */
    public Dynamics(double toolKilograms, Vec3 toolCentreInFlange) {
        this(ArmSpec.DEFAULT, toolKilograms, toolCentreInFlange);
    }

    public Dynamics(ArmSpec arm, double toolKilograms, Vec3 toolCentreInFlange) {
        if (!(toolKilograms >= 0 && Double.isFinite(toolKilograms) && toolCentreInFlange.isFinite())) {
            throw new IllegalArgumentException("a tool cannot be " + toolKilograms + " kg at " + toolCentreInFlange);
        }
        chain = new Chain(arm);
        for (int i = 0; i < JOINTS; i++) {
            links[i] = Link.of(arm.joint(i).link());
            rotor[i] = arm.joint(i).drive().rotorInertia();
        }
        Vec3 centre = toolCentreInFlange.plus(Vec3.Z.times(arm.flangeOffsetMetres()));
        links[JOINTS - 1] = links[JOINTS - 1].plus(toolKilograms, centre);
        moveTo(REST);
    }

    /** Sets q for the other methods, and computes M(q). */
    public void moveTo(double[] joints) {
        chain.moveTo(joints);
        for (int i = 0; i < JOINTS; i++) {
            toCentre[i].set(links[i].centre());
            chain.attitude[i].apply(toCentre[i], toCentre[i]);
            toNext[i].setDifference(i + 1 < JOINTS ? chain.origin[i + 1] : chain.flangeOrigin, chain.origin[i]);
        }
        for (int i = 0; i < JOINTS; i++) {
            Arrays.fill(unit, 0);
            unit[i] = 1;
            newtonEuler(REST, unit, 0, mass[i]);
        }
        cholesky.factor(mass);
    }

    /** Returns an entry of M, in kg·m². */
    public double mass(int row, int column) {
        return mass[row][column];
    }

    /** Writes M q̈ + c + g. */
    public void inverse(double[] speeds, double[] accelerations, double[] torquesOut) {
        newtonEuler(speeds, accelerations, GRAVITY, torquesOut);
    }

    /** Replaces net joint torques τ with the accelerations M⁻¹τ. */
    public void accelerate(double[] torquesThenAccelerations) {
        cholesky.solve(torquesThenAccelerations);
    }

    private void newtonEuler(double[] speeds, double[] accelerations, double gravity, double[] torquesOut) {
        spin.set(0, 0, 0);
        spinRate.set(0, 0, 0);
        // Accelerating the base upwards has the effect of gravity on every link.
        acceleration.set(0, 0, gravity);
        for (int i = 0; i < JOINTS; i++) {
            scratch.setCross(spin, chain.axis[i]);
            spinRate.add(speeds[i], scratch);
            spinRate.add(accelerations[i], chain.axis[i]);
            spin.add(speeds[i], chain.axis[i]);

            // F = m a, N = I ω̇ + ω × I ω
            force[i].set(acceleration);
            carry(force[i], toCentre[i]);
            force[i].scale(links[i].mass());
            links[i].applyInertia(chain.attitude[i], spinRate, moment[i]);
            links[i].applyInertia(chain.attitude[i], spin, scratch);
            moment[i].addCross(spin, scratch);
            moment[i].addCross(toCentre[i], force[i]);
            carry(acceleration, toNext[i]);
        }
        for (int i = JOINTS - 1; i >= 0; i--) {
            if (i + 1 < JOINTS) {
                force[i].add(1, force[i + 1]);
                moment[i].add(1, moment[i + 1]);
                moment[i].addCross(toNext[i], force[i + 1]);
            }
            torquesOut[i] = chain.axis[i].dot(moment[i]) + rotor[i] * accelerations[i];
        }
    }

    /** Moves an acceleration along the current link by r: a + ω̇ × r + ω × (ω × r). */
    private void carry(Vector a, Vector r) {
        a.addCross(spinRate, r);
        scratch.setCross(spin, r);
        a.addCross(spin, scratch);
    }
}
