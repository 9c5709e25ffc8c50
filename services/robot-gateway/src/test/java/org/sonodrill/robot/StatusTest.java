package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.v1.ArmCommandMode;
import org.sonodrill.v1.ArmControlMode;
import org.sonodrill.v1.ArmFault;
import org.sonodrill.v1.ArmHistory;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.RobotHoldCause;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotRefusalCause;

/** What a program can read from the status, without matching words. */
class StatusTest {
    @ParameterizedTest
    @EnumSource(Refusal.Kind.class)
    void everyRefusalHasACause(Refusal.Kind kind) {
        assertTrue(kind.cause().getNumber() > 0);
    }

    @ParameterizedTest
    @EnumSource(SessionState.class)
    void everySessionStateHasAName(SessionState state) {
        assertTrue(FriSessionState.valueOf("FRI_SESSION_STATE_" + state).getNumber() > 0);
    }

    @Test
    void theCausesAreTyped() {
        var rig = Rig.commanding(CommandMode.TORQUE);
        assertEquals(
                FriSessionState.FRI_SESSION_STATE_COMMANDING_ACTIVE, drill(rig).getSession());
        assertEquals(ArmFault.ARM_FAULT_UNSPECIFIED, drill(rig).getFault());
        assertEquals(
                ArmFault.ARM_FAULT_NEVER_HEARD, rig.core.status().getProbeArm().getFault());
        assertEquals(
                RobotRefusalCause.ROBOT_REFUSAL_CAUSE_TOO_FAR,
                rig.core.command(rig.target(rig.shifted(9, 0, 0)).build()).getRefusalCause());

        rig.arm.setSafetyStop(true);
        rig.run(20);
        assertEquals(ArmFault.ARM_FAULT_SAFETY_STOP, drill(rig).getFault());
        assertEquals(
                RobotRefusalCause.ROBOT_REFUSAL_CAUSE_NOT_COMMANDABLE,
                drill(rig).getRefusalCause());

        rig.linked = false;
        rig.run(600);
        assertEquals(ArmFault.ARM_FAULT_SILENT, drill(rig).getFault());
        assertEquals(FriSessionState.FRI_SESSION_STATE_IDLE, drill(rig).getSession());
    }

    @Test
    void theModesAreThoseOfTheController() {
        ArmStatus torque = drill(Rig.commanding(CommandMode.TORQUE));
        assertEquals(ArmCommandMode.ARM_COMMAND_MODE_TORQUE, torque.getCommandMode());
        assertEquals(ArmControlMode.ARM_CONTROL_MODE_JOINT_IMPEDANCE, torque.getControlMode());
        assertEquals(
                List.of(2000.0, 2000.0, 2000.0, 2000.0, 500.0, 500.0, 500.0), torque.getAssumedStiffnessNmPerRadList());

        ArmStatus position = drill(Rig.commanding(CommandMode.POSITION));
        assertEquals(ArmCommandMode.ARM_COMMAND_MODE_POSITION, position.getCommandMode());
        assertEquals(ArmControlMode.ARM_CONTROL_MODE_POSITION, position.getControlMode());
        assertEquals(0, position.getAssumedStiffnessNmPerRadCount());
    }

    @Test
    void aBlowIsReportedWithItsSizeEvenInAnotherHoldAndWithNoLink() {
        var rig = Rig.commanding(CommandMode.TORQUE);
        rig.steer(rig.start, 3);
        rig.core.hold(RobotHoldRequest.getDefaultInstance());
        assertEquals(0, drill(rig).getHistory().getLastOverloadNs());

        rig.linked = false;
        push(rig, 70, 50);
        long ended = rig.clock.nowNanos();
        rig.run(100);

        assertEquals(
                RobotHoldCause.ROBOT_HOLD_CAUSE_REQUESTED, rig.core.status().getHoldCause());
        assertEquals(70, drill(rig).getHistory().getPeakForceN(), 1e-6);
        assertEquals(0, (double) (drill(rig).getHistory().getLastOverloadNs() - ended), 20e6);
        rig.abandon();
        assertEquals(ArmHistory.getDefaultInstance(), drill(rig).getHistory());
    }

    @Test
    void theDeflectionIsThatOfTheTip() {
        var rig = Rig.commanding(CommandMode.TORQUE);
        rig.sensing = false;
        rig.surroundings = pose -> new Load(new Vec3(5, 0, 5), Vec3.ZERO);
        double furthestMm = 0;
        for (int n = 0; n < 20; n++) {
            rig.send(rig.start);
            rig.run(20);
            furthestMm = Math.max(furthestMm, rig.millimetresFrom(rig.start));
        }
        assertTrue(furthestMm > 1);
        assertEquals(furthestMm, 1000 * drill(rig).getHistory().getPeakDeflectionM(), 0.02 * furthestMm);
        assertEquals(0, drill(rig).getHistory().getLastOverloadNs());
    }

    @Test
    void aGapInTheLinkIsReportedThoughItStopsNothing() {
        var rig = Rig.commanding(CommandMode.TORQUE);
        rig.steer(rig.start, 3);
        assertEquals(Duration.ofMillis(5).toNanos(), drill(rig).getHistory().getMaxLinkGapNs());

        rig.linked = false;
        rig.run(100);
        rig.linked = true;
        rig.run(50);
        assertEquals(105e6, (double) drill(rig).getHistory().getMaxLinkGapNs(), 5e6);
        assertEquals(0, drill(rig).getHistory().getInterruptions());

        rig.linked = false;
        rig.run(700);
        rig.linked = true;
        rig.run(1500);
        assertEquals(1, drill(rig).getHistory().getInterruptions());
    }

    @Test
    void anotherArmAndDrillAreTakenFromTheirDescriptions() {
        List<ArmSpec.Joint> joints = new ArrayList<>(ArmSpec.DEFAULT.joints());
        ArmSpec.Joint old = joints.get(4);
        joints.set(
                4,
                new ArmSpec.Joint(
                        old.offsetMetres().times(1.5), old.axis(), old.readyRadians(), old.drive(), old.link()));
        var longer = new ArmSpec(joints, 0.06, new ArmSpec.Impedance(3000, 700, 0.7));
        var delicate = new DrillSpec(0.2, 0.001, 0.08, 0.018, 1.5, 20, 15);
        var rig = new Rig(longer, delicate, CommandMode.TORQUE, LbrMed14.readyPosture()).connect();
        assertTrue(rig.millimetresFrom(Rig.commanding(CommandMode.TORQUE).start) > 90);

        rig.steer(rig.shifted(2, 1, -3), 5);
        assertEquals(0, rig.millimetresFrom(rig.shifted(2, 1, -3)), 0.02);

        push(rig, 25, 30);
        assertEquals(20, rig.core.status().getForceLimitN());
        assertEquals(RobotHoldCause.ROBOT_HOLD_CAUSE_FORCE, rig.core.status().getHoldCause());
    }

    private static void push(Rig rig, double newtons, int millis) {
        rig.surroundings = pose -> new Load(new Vec3(0, 0, newtons), Vec3.ZERO);
        rig.run(millis);
        rig.surroundings = pose -> Load.NONE;
    }

    private static ArmStatus drill(Rig rig) {
        return rig.core.status().getDrillArm();
    }
}
