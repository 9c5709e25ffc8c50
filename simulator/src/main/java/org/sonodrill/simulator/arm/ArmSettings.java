package org.sonodrill.simulator.arm;

import java.time.Duration;
import org.sonodrill.kinematics.JointImpedance;

/**
 * What the application on a robot's controller would set, and the simulator's own rule for connection quality.
 *
 * @param impedance in torque mode; position mode is ten times stiffer
 * @param tolerance how late an answer may be before the controller stops the arm
 * @param errors how the arm differs from its description
 */
public record ArmSettings(JointImpedance impedance, Duration sendPeriod, Duration tolerance, ArmErrors errors) {
    /** Tolerant enough for a busy desktop, and far more so than a real controller. */
    public static final ArmSettings DEFAULT =
            new ArmSettings(JointImpedance.DEFAULT, Duration.ofMillis(5), Duration.ofMillis(200));

    public ArmSettings {
        if (sendPeriod.toMillis() < 1 || sendPeriod.toMillis() > 100 || tolerance.compareTo(sendPeriod) < 0) {
            throw new IllegalArgumentException("the send period must be 1 to 100 ms and the tolerance no shorter, but "
                    + "they are " + sendPeriod + " and " + tolerance);
        }
    }

    /** Describes an arm that is just as its controller models it. */
    public ArmSettings(JointImpedance impedance, Duration sendPeriod, Duration tolerance) {
        this(impedance, sendPeriod, tolerance, ArmErrors.NONE);
    }

    public ArmSettings with(ArmErrors other) {
        return new ArmSettings(impedance, sendPeriod, tolerance, other);
    }
}
