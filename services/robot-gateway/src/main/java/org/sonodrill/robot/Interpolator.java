package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import org.jspecify.annotations.Nullable;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.kinematics.DifferentialIk;

/** Turns targets into one joint setpoint a cycle. Between motions the setpoint is latched, never the measured pose. */
final class Interpolator {
    /** A step of the inverse kinematics leaves a little over, which the next cycles make good. */
    private static final double SETTLING_SECONDS = 0.02;

    final double[] position = new double[JOINTS];
    final double[] speed = new double[JOINTS];

    private final DifferentialIk ik;
    private final double[] posture = new double[JOINTS];
    private @Nullable Motion current;
    private double elapsedSeconds;

    Interpolator(ArmSpec arm) {
        ik = new DifferentialIk(arm);
    }

    void restartAt(double[] joints) {
        System.arraycopy(joints, 0, position, 0, JOINTS);
        System.arraycopy(joints, 0, posture, 0, JOINTS);
    }

    /** Moves the setpoint to where the arm should be at the end of this cycle. Without a motion it stays. */
    @SuppressWarnings("ReferenceEquality") // Each accepted target is one object, and equals would cost the cycle time.
    void advance(@Nullable Motion motion, double dtSeconds) {
        if (motion != null && motion != current) {
            ik.aim(position, motion.goal(), motion.tipInFlange());
            elapsedSeconds = 0;
        }
        current = motion;
        System.arraycopy(position, 0, speed, 0, JOINTS);
        if (motion != null && elapsedSeconds < motion.seconds() + SETTLING_SECONDS) {
            elapsedSeconds += dtSeconds;
            double fraction = elapsedSeconds / motion.seconds();
            ik.step(position, motion.share() * Math.min(1, fraction), fraction < 1 ? posture : position, dtSeconds);
        }
        for (int i = 0; i < JOINTS; i++) {
            speed[i] = (position[i] - speed[i]) / dtSeconds;
        }
    }

    /** Moves the setpoint in a cycle without a motion. */
    void shift(double[] change, double dtSeconds) {
        for (int i = 0; i < JOINTS; i++) {
            position[i] += change[i];
            speed[i] = change[i] / dtSeconds;
        }
    }
}
