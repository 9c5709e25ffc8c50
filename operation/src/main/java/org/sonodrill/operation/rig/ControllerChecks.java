package org.sonodrill.operation.rig;

import static org.sonodrill.operation.rig.Finding.failed;
import static org.sonodrill.operation.rig.Finding.passed;
import static org.sonodrill.operation.rig.Finding.warning;
import static org.sonodrill.v1.ArmCommandMode.ARM_COMMAND_MODE_POSITION;
import static org.sonodrill.v1.ArmCommandMode.ARM_COMMAND_MODE_TORQUE;
import static org.sonodrill.v1.ArmControlMode.ARM_CONTROL_MODE_JOINT_IMPEDANCE;
import static org.sonodrill.v1.ArmControlMode.ARM_CONTROL_MODE_POSITION;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.Timings;
import org.sonodrill.kinematics.JointSprings;
import org.sonodrill.v1.ArmStatus;

/** Checks how the application on an arm's controller has set it up, and how promptly robot-gateway answers it. */
final class ControllerChecks {
    /** Of the recommended springs. What friction and an error of force do at the tip grows as they soften. */
    private static final double MIN_STIFFNESS_SHARE = 0.5;

    private ControllerChecks() {}

    /** An arm that does not command yet has no findings here: its session's is enough. */
    static List<Finding> of(String tool, ArmOptions options, ArmStatus arm) {
        List<Finding> findings = new ArrayList<>();
        boolean torque = arm.getCommandMode() == ARM_COMMAND_MODE_TORQUE;
        if (arm.getCommandable() && (torque || arm.getCommandMode() == ARM_COMMAND_MODE_POSITION)) {
            findings.add(mode(tool + " mode", arm, torque));
            if (torque) {
                findings.add(springs(tool + " springs", options));
            }
            findings.add(replies(tool + " replies", arm, torque));
            if (!options.motorOutput().isEmpty()) {
                findings.add(motor(tool + " motor", options.motorOutput(), arm));
            }
        }
        return findings;
    }

    private static Finding mode(String subject, ArmStatus arm, boolean torque) {
        String found = (torque ? "torque" : "position") + " commands under "
                + switch (arm.getControlMode()) {
                    case ARM_CONTROL_MODE_POSITION -> "position";
                    case ARM_CONTROL_MODE_JOINT_IMPEDANCE -> "joint impedance";
                    case ARM_CONTROL_MODE_CARTESIAN_IMPEDANCE -> "Cartesian impedance";
                    default -> "no";
                }
                + " control";
        return arm.getControlMode() == (torque ? ARM_CONTROL_MODE_JOINT_IMPEDANCE : ARM_CONTROL_MODE_POSITION)
                ? passed(subject, found)
                : failed(
                        subject,
                        found + ": set " + (torque ? "JointImpedanceControlMode" : "PositionControlMode")
                                + " in the controller's application");
    }

    private static Finding springs(String subject, ArmOptions options) {
        JointSprings wanted = JointSprings.of(options.type().spec());
        List<Double> measured = options.stiffness();
        if (measured.isEmpty()) {
            return warning(
                    subject,
                    "never measured, and FRI cannot read them: " + listed(wanted.newtonMetresPerRadian())
                            + " is assumed. Run 'bench stiffness'");
        }
        String soft = IntStream.range(0, ArmSpec.JOINTS)
                .filter(joint -> measured.get(joint) < MIN_STIFFNESS_SHARE * wanted.stiffness(joint))
                .mapToObj(joint -> "A" + (joint + 1))
                .collect(Collectors.joining(", "));
        return soft.isEmpty()
                ? passed(subject, listed(measured))
                : failed(
                        subject,
                        listed(measured) + " is too soft to drill at " + soft + ": set "
                                + listed(wanted.newtonMetresPerRadian())
                                + " in the controller's application, and measure again");
    }

    private static String listed(List<Double> stiffness) {
        return stiffness.stream()
                .map(k -> String.valueOf(Math.round(k)))
                .collect(Collectors.joining(", ", "", " N·m/rad"));
    }

    /** A gap is only warned of. KUKA's limit is not published, and a controller that minds stops commanding. */
    private static Finding replies(String subject, ArmStatus arm, boolean torque) {
        Duration longest = torque ? Timings.MAX_TORQUE_PERIOD : Timings.MAX_POSITION_PERIOD;
        String words = String.format(
                Locale.ROOT,
                "one every %d ms, and the longest gap lately was %.1f ms",
                arm.getReplyPeriodNs() / 1_000_000,
                (double) arm.getMaxReplyGapNs() / 1e6);
        if (arm.getReplyPeriodNs() > longest.toNanos()) {
            return failed(
                    subject,
                    words + ": set a send period of " + longest.toMillis() + " ms or less, with a multiplier of 1");
        }
        return arm.getMaxReplyGapNs() > 2 * arm.getReplyPeriodNs()
                ? warning(
                        subject, words + ", for which a real controller may stop the arm: lighten this computer's load")
                : passed(subject, words);
    }

    private static Finding motor(String subject, String output, ArmStatus arm) {
        return switch (arm.getMotor()) {
            case DRILL_MOTOR_OFF -> passed(subject, output + " is off");
            case DRILL_MOTOR_ON -> failed(subject, output + " stays on, although robot-gateway switches it off");
            case DRILL_MOTOR_NOT_LISTED ->
                failed(
                        subject,
                        "the controller lists no boolean output " + output + ": register it with the FRI session");
            default -> failed(subject, "robot-gateway does not switch " + output + ": update it");
        };
    }
}
