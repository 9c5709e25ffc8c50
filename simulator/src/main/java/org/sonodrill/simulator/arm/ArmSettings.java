package org.sonodrill.simulator.arm;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.sonodrill.kinematics.JointImpedance;
import org.sonodrill.kinematics.JointSprings;

/**
 * What the application on a robot's controller would set, and the simulator's own rule for connection quality.
 *
 * @param impedance in torque mode; position mode is ten times stiffer
 * @param tolerance how late an answer may be before the controller stops the arm
 * @param errors how the arm differs from its description
 * @param stiffness of A1 to A7 in torque mode, in N·m/rad, in place of the impedance's; or none
 * @param seed of the habits' draws
 * @param motorOutput the boolean output that runs the tool's motor; with an empty name the motor always runs
 */
public record ArmSettings(
        JointImpedance impedance,
        Duration sendPeriod,
        Duration tolerance,
        ArmErrors errors,
        List<Double> stiffness,
        Set<ArmHabit> habits,
        long seed,
        String motorOutput) {
    private static final double SOFT_STIFFNESS = 200;

    /** Tolerant enough for a busy desktop, and far more so than a real controller. */
    public static final ArmSettings DEFAULT =
            new ArmSettings(JointImpedance.DEFAULT, Duration.ofMillis(5), Duration.ofMillis(200));

    public ArmSettings {
        stiffness = List.copyOf(stiffness);
        habits = Set.copyOf(habits);
        if (sendPeriod.toMillis() < 1 || sendPeriod.toMillis() > 100 || tolerance.compareTo(sendPeriod) < 0) {
            throw new IllegalArgumentException("the send period must be 1 to 100 ms and the tolerance no shorter, but "
                    + "they are " + sendPeriod + " and " + tolerance);
        }
    }

    /** Describes an arm that is just as its controller models it. */
    public ArmSettings(JointImpedance impedance, Duration sendPeriod, Duration tolerance) {
        this(impedance, sendPeriod, tolerance, ArmErrors.NONE, List.of(), Set.of(), 0, "");
    }

    public ArmSettings with(ArmErrors other) {
        return new ArmSettings(impedance, sendPeriod, tolerance, other, stiffness, habits, seed, motorOutput);
    }

    /** Gives A1 to A7 other springs than those that the gateway assumes. */
    public ArmSettings withStiffness(List<Double> newtonMetresPerRadian) {
        return new ArmSettings(
                impedance, sendPeriod, tolerance, errors, newtonMetresPerRadian, habits, seed, motorOutput);
    }

    public ArmSettings withHabits(Set<ArmHabit> others, long otherSeed) {
        return new ArmSettings(impedance, sendPeriod, tolerance, errors, stiffness, others, otherSeed, motorOutput);
    }

    public ArmSettings withMotorOutput(String name) {
        return new ArmSettings(impedance, sendPeriod, tolerance, errors, stiffness, habits, seed, name);
    }

    boolean has(ArmHabit habit) {
        return habits.contains(habit);
    }

    /** Returns the springs of joint impedance control. */
    JointSprings springs() {
        return JointSprings.of(
                has(ArmHabit.SOFT)
                        ? new JointImpedance(SOFT_STIFFNESS, SOFT_STIFFNESS, impedance.dampingRatio())
                        : impedance,
                stiffness);
    }
}
