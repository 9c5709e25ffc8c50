package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.operation.rig.Finding.Verdict;
import org.sonodrill.v1.ArmCommandMode;
import org.sonodrill.v1.ArmControlMode;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.DrillMotor;

class ControllerChecksTest {
    private final ArmStatus.Builder arm = ArmStatus.newBuilder()
            .setCommandable(true)
            .setCommandMode(ArmCommandMode.ARM_COMMAND_MODE_TORQUE)
            .setControlMode(ArmControlMode.ARM_CONTROL_MODE_JOINT_IMPEDANCE)
            .setReplyPeriodNs(5_000_000)
            .setMaxReplyGapNs(6_200_000)
            .setMotor(DrillMotor.DRILL_MOTOR_OFF);
    private List<Double> stiffness = List.of(1900.0, 2100.0, 2000.0, 1100.0, 480.0, 500.0, 510.0);

    @Test
    void aControllerThatIsSetUpAsDocumentedPasses() {
        assertEquals(4, findings().size());
        assertTrue(findings().stream().allMatch(finding -> finding.verdict() == Verdict.PASSED));
    }

    @Test
    void softSpringsAreRefusedAndUnmeasuredOnesWarnedOf() {
        stiffness = Collections.nCopies(7, 200.0);
        assertOnly("drill springs", Verdict.FAILED, "too soft to drill at A1, A2, A3, A4, A5, A6, A7");
        stiffness = List.of(2000.0, 900.0, 2000.0, 2000.0, 500.0, 500.0, 500.0);
        assertOnly("drill springs", Verdict.FAILED, "at A2:");
        stiffness = List.of();
        assertOnly("drill springs", Verdict.WARNING, "never measured");
    }

    @Test
    void aControlModeThatDoesNotGoWithTheCommandsIsRefused() {
        arm.setCommandMode(ArmCommandMode.ARM_COMMAND_MODE_POSITION);
        assertOnly("drill mode", Verdict.FAILED, "set PositionControlMode");
        arm.setCommandMode(ArmCommandMode.ARM_COMMAND_MODE_TORQUE)
                .setControlMode(ArmControlMode.ARM_CONTROL_MODE_CARTESIAN_IMPEDANCE);
        assertOnly("drill mode", Verdict.FAILED, "set JointImpedanceControlMode");
    }

    @Test
    void aLongGapIsWarnedOfAndALongPeriodRefused() {
        arm.setMaxReplyGapNs(42_000_000);
        assertOnly("drill replies", Verdict.WARNING, "42.0 ms");
        arm.setReplyPeriodNs(10_000_000);
        assertOnly("drill replies", Verdict.FAILED, "5 ms or less");
    }

    @Test
    void aMotorThatCannotBeSwitchedIsRefused() {
        arm.setMotor(DrillMotor.DRILL_MOTOR_NOT_LISTED);
        assertOnly("drill motor", Verdict.FAILED, "lists no boolean output Drill.Motor");
        arm.setMotor(DrillMotor.DRILL_MOTOR_ON);
        assertOnly("drill motor", Verdict.FAILED, "stays on");
        arm.clearMotor();
        assertOnly("drill motor", Verdict.FAILED, "does not switch");
    }

    private List<Finding> findings() {
        return ControllerChecks.of(
                "drill", new ArmOptions(ArmType.DEFAULT, stiffness, List.of(), 0, "Drill.Motor"), arm.build());
    }

    private void assertOnly(String subject, Verdict verdict, String words) {
        List<Finding> found = findings().stream()
                .filter(one -> one.verdict() != Verdict.PASSED)
                .toList();
        assertEquals(List.of(subject), found.stream().map(Finding::subject).toList());
        assertEquals(verdict, found.get(0).verdict());
        assertTrue(found.get(0).words().contains(words), found.get(0).words());
    }
}
