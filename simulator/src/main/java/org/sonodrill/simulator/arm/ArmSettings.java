package org.sonodrill.simulator.arm;

import java.time.Duration;
import java.util.List;
import org.sonodrill.kinematics.JointImpedance;

/**
 * What the application on a robot's controller would set, and the simulator's own rule for connection quality.
 *
 * @param impedance in torque mode; position mode is ten times stiffer
 * @param tolerance how late an answer may be before the controller stops the arm
 * @param errors how the arm differs from its description
 * @param stiffness of A1 to A7 in torque mode, in N·m/rad, in place of the impedance's; or none
 */
public record ArmSettings(
        JointImpedance impedance, Duration sendPeriod, Duration tolerance, ArmErrors errors, List<Double> stiffness) {
    /** Tolerant enough for a busy desktop, and far more so than a real controller. */
    public static final ArmSettings DEFAULT =
            new ArmSettings(JointImpedance.DEFAULT, Duration.ofMillis(5), Duration.ofMillis(200));

    public ArmSettings {
        stiffness = List.copyOf(stiffness);
        if (sendPeriod.toMillis() < 1 || sendPeriod.toMillis() > 100 || tolerance.compareTo(sendPeriod) < 0) {
            throw new IllegalArgumentException("the send period must be 1 to 100 ms and the tolerance no shorter, but "
                    + "they are " + sendPeriod + " and " + tolerance);
        }
    }

    /** Describes an arm that is just as its controller models it. */
    public ArmSettings(JointImpedance impedance, Duration sendPeriod, Duration tolerance) {
        this(impedance, sendPeriod, tolerance, ArmErrors.NONE, List.of());
    }

    public ArmSettings with(ArmErrors other) {
        return new ArmSettings(impedance, sendPeriod, tolerance, other, stiffness);
    }

    /** Gives A1 to A7 other springs than those that the gateway assumes. */
    public ArmSettings withStiffness(List<Double> newtonMetresPerRadian) {
        return new ArmSettings(impedance, sendPeriod, tolerance, errors, newtonMetresPerRadian);
    }
}
