package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import java.util.List;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.JointSprings;

/**
 * Estimates each joint's Coulomb friction, and takes most of it off the joint's spring. Otherwise the drill would lie
 * to one side of its path on the way in, and to the other on the way out. It never allocates after its construction.
 */
final class FrictionCompensation {
    /** Too much compensation makes a joint hunt, so the estimate starts low and is not all applied. */
    private static final double FIRST_SHARE = 0.8;

    private static final double APPLIED_SHARE = 0.9;
    private static final double MAX_SHARE = 2;

    /** Slower than this a joint may be stuck. Faster than the second, the setpoint's lead would pass for friction. */
    private static final double SLIPPING_RADIANS_PER_SECOND = 0.0007;

    private static final double MAX_RADIANS_PER_SECOND = 0.008;
    private static final double FULL_RADIANS_PER_SECOND = 0.0003;
    private static final double MEAN_SECONDS = 0.3;
    private static final double ESTIMATE_SECONDS = 3;

    /** An error in the links' weight changes with the posture, so older torques cannot be compared. */
    private static final double MAX_AGE_SECONDS = 3;

    private final JointSprings springs;
    private final double[] stated;
    private final double[] estimate = new double[JOINTS];
    private final double[] applied = new double[JOINTS];
    private final double[] last = new double[JOINTS];

    /** For each joint, backwards and then forwards: the torque that it has taken to move, and how long ago. */
    private final double[] needed = new double[2 * JOINTS];

    private final double[] ageSeconds = new double[2 * JOINTS];

    /** Throws IllegalArgumentException unless there is a plausible friction for each joint, or none at all. */
    FrictionCompensation(JointSprings springs, List<Double> statedNewtonMetres) {
        if (!statedNewtonMetres.isEmpty()
                && (statedNewtonMetres.size() != JOINTS
                        || !statedNewtonMetres.stream().allMatch(nm -> nm >= 0 && nm <= ArmSpec.MAX_FRICTION))) {
            throw new IllegalArgumentException("friction_nm needs " + JOINTS + " values from 0 to "
                    + ArmSpec.MAX_FRICTION + ", but is " + statedNewtonMetres);
        }
        this.springs = springs;
        stated = statedNewtonMetres.stream().mapToDouble(Double::doubleValue).toArray();
        Arrays.setAll(estimate, i -> i < stated.length ? FIRST_SHARE * stated[i] : 0);
        Arrays.fill(ageSeconds, Double.POSITIVE_INFINITY);
    }

    double estimateNewtonMetres(int joint) {
        return estimate[joint];
    }

    /** Takes a cycle in which the arm follows a target. It learns only if no load disturbs the joints. */
    void addTo(
            double[] torque, double[] setpoint, double[] speed, double[] measured, boolean unloaded, double dtSeconds) {
        for (int i = 0; i < stated.length; i++) {
            double moving = (measured[i] - last[i]) / dtSeconds;
            last[i] = measured[i];
            ageSeconds[2 * i] += dtSeconds;
            ageSeconds[2 * i + 1] += dtSeconds;
            if (unloaded
                    && Math.abs(moving) > SLIPPING_RADIANS_PER_SECOND
                    && Math.abs(moving) < MAX_RADIANS_PER_SECOND) {
                learn(
                        i,
                        moving > 0 ? 2 * i + 1 : 2 * i,
                        springs.stiffness(i) * (setpoint[i] - measured[i]) + applied[i],
                        dtSeconds);
            }
            applied[i] = APPLIED_SHARE * estimate[i] * Math.max(-1, Math.min(1, speed[i] / FULL_RADIANS_PER_SECOND));
            torque[i] += applied[i];
        }
    }

    /** τ = bias ± friction, so half the difference between the two directions is the friction. */
    private void learn(int joint, int direction, double newtonMetres, double dtSeconds) {
        needed[direction] += (ageSeconds[direction] > MAX_AGE_SECONDS ? 1 : dtSeconds / MEAN_SECONDS)
                * (newtonMetres - needed[direction]);
        ageSeconds[direction] = 0;
        if (ageSeconds[direction ^ 1] <= MAX_AGE_SECONDS) {
            double shown = (needed[2 * joint + 1] - needed[2 * joint]) / 2;
            double next = estimate[joint] + dtSeconds / ESTIMATE_SECONDS * (shown - estimate[joint]);
            estimate[joint] = Math.max(0, Math.min(MAX_SHARE * stated[joint], next));
        }
    }
}
