package org.sonodrill.simulator.arm;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import java.util.List;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.Dynamics;

/**
 * Coulomb friction that can stick. In each step it finds the torques, within their limits, that come nearest to
 * stopping every joint. The sign of a speed would chatter instead, and a smoothed sign would let the arm creep.
 */
final class JointFriction {
    /** Of projected Gauss-Seidel, which starts from the last step's torques. */
    private static final int SWEEPS = 2;

    /** What a controller leaves uncompensated in A1 to A4 at the commanded position. The wrist has half as much. */
    private static final double STICKY_NEWTON_METRES = 0.75;

    private static final double STICKY_RADIANS = 0.001;

    private final double[] usual;
    private final boolean sticky;
    private final double[] limits;
    private final boolean present;
    private final double[][] inverseMass = new double[JOINTS][JOINTS];
    private final double[] torques = new double[JOINTS];

    JointFriction(List<Double> limitsNewtonMetres, boolean sticky) {
        limits = limitsNewtonMetres.stream().mapToDouble(limit -> limit).toArray();
        usual = limits.clone();
        this.sticky = sticky;
        present = sticky || Arrays.stream(limits).anyMatch(limit -> limit > 0);
    }

    void refresh(Dynamics dynamics, double[] setpoint, double[] position) {
        for (int i = 0; i < JOINTS && sticky; i++) {
            double more = i < ArmSpec.FIRST_WRIST_JOINT ? STICKY_NEWTON_METRES : STICKY_NEWTON_METRES / 2;
            limits[i] = usual[i] + (Math.abs(setpoint[i] - position[i]) < STICKY_RADIANS ? more : 0);
        }
        for (int i = 0; i < JOINTS && present; i++) {
            Arrays.fill(inverseMass[i], 0);
            inverseMass[i][i] = 1;
            dynamics.accelerate(inverseMass[i]);
        }
    }

    /** Takes the speeds that a step would end with if there were no friction, and makes them the real ones. */
    void slow(double[] speeds, double dtSeconds) {
        if (!present) {
            return;
        }
        for (int i = 0; i < JOINTS; i++) {
            push(speeds, i, torques[i] * dtSeconds);
        }
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int i = 0; i < JOINTS; i++) {
                double stopping = torques[i] - speeds[i] / (inverseMass[i][i] * dtSeconds);
                double torque = Math.max(-limits[i], Math.min(limits[i], stopping));
                push(speeds, i, (torque - torques[i]) * dtSeconds);
                torques[i] = torque;
            }
        }
    }

    private void push(double[] speeds, int joint, double impulse) {
        for (int i = 0; i < JOINTS; i++) {
            speeds[i] += inverseMass[joint][i] * impulse;
        }
    }
}
