package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.messages.Messages.message;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_COMMANDER_SILENT;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_FORCE;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_LINK_LOST;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_REQUESTED;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_SAFETY_STOP;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED;

import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.messages.Messages;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotHoldCause;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.Wrench;

/** The lease and the latched holds of an operation that is under way. */
class LatchTest {
    private static final Lease STRANGER = Lease.newBuilder().setCommander(78).build();

    private final Rig rig = Rig.commanding(CommandMode.TORQUE);

    @BeforeEach
    void begin() {
        rig.steer(rig.start, 3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void tooMuchForceLatchesWithOrWithoutTheSensor(boolean sensing) {
        rig.sensing = sensing;
        push(45);
        rig.steer(rig.start, 3);
        assertEquals(45, rig.core.status().getDrillArm().getForceN(), 0.1);
        assertEquals(sensing, rig.core.status().getDrillArm().getForceFromSensor());

        push(55);
        rig.run(10);

        assertLatchesUntilMended(ROBOT_HOLD_CAUSE_FORCE, () -> push(0));
    }

    @Test
    void aSpikeThatIsOverBeforeTheNextCycleLatchesToo() {
        rig.core.onWrench(wrench(0, 80));
        rig.core.onWrench(wrench(1, 0));

        assertHeld(ROBOT_HOLD_CAUSE_FORCE);
    }

    @Test
    void aLostLinkLatches() {
        rig.arm.disturbLink(1, Duration.ZERO, 1);
        rig.run(510);

        assertLatchesUntilMended(ROBOT_HOLD_CAUSE_LINK_LOST, () -> rig.arm.disturbLink(0, Duration.ZERO, 1));
    }

    @Test
    void aLossThatMendsBeforeAnyoneAsksLatchesToo() {
        rig.linked = false;
        rig.run(250);
        rig.linked = true;
        rig.run(1000);

        assertHeld(ROBOT_HOLD_CAUSE_LINK_LOST);
    }

    @Test
    void aLittleLossAndJitterLatchNothing() {
        rig.arm.disturbLink(0.1, Duration.ofMillis(10), 1);
        for (int n = 1; n <= 20; n++) {
            rig.steer(rig.shifted(0, 0, -n), 1);
        }

        assertEquals(0, rig.millimetresFrom(rig.shifted(0, 0, -20)), 0.3);
    }

    @Test
    void aSafetyStopLatches() {
        rig.arm.setSafetyStop(true);
        rig.run(10);

        assertLatchesUntilMended(ROBOT_HOLD_CAUSE_SAFETY_STOP, () -> rig.arm.setSafetyStop(false));
        assertEquals(0, rig.millimetresFrom(rig.start), 1e-6);
    }

    @Test
    void troubleWithTheProbeArmHoldsTheDrill() {
        var probe = new Rig(CommandMode.POSITION, LbrMed14.readyPosture());
        probe.which = Arm.ARM_PROBE;
        probe.core = rig.core;
        probe.run(1000);
        rig.steer(rig.start, 1);

        probe.arm.setSafetyStop(true);
        probe.run(10);

        assertHeld(ROBOT_HOLD_CAUSE_SAFETY_STOP);
        assertTrue(rig.core.status().getHoldReason().contains("probe arm"));
    }

    @Test
    void aSilentCommanderLatchesTwoSecondsAfterItsLastMotionAndAgainAfterAResume() {
        rig.run(1990);
        assertEquals(ROBOT_HOLD_CAUSE_UNSPECIFIED, rig.core.status().getHoldCause());
        rig.run(20);
        assertHeld(ROBOT_HOLD_CAUSE_COMMANDER_SILENT);

        assertEquals("", rig.resume());
        rig.run(2010);

        assertHeld(ROBOT_HOLD_CAUSE_COMMANDER_SILENT);
        assertEquals(2, rig.core.holdsLatchedBy(ROBOT_HOLD_CAUSE_COMMANDER_SILENT));
    }

    @Test
    void aRequestedHoldStopsTheMotionAndResumeDoesNotFinishIt() {
        assertEquals("", refusal(rig.target(rig.shifted(0, 0, -4)).setDurationNs(400_000_000)));
        rig.run(100);

        hold();
        rig.run(20);
        assertHeld(ROBOT_HOLD_CAUSE_REQUESTED);
        assertEquals("", rig.resume());
        rig.run(1000);

        assertEquals(1, rig.millimetresFrom(rig.start), 0.01);
    }

    @Test
    void theDrillCanBeRetractedAlongItsHoleAfterAHold() {
        var bone = new BreathingBone(rig, 0);
        bone.drill(30);
        hold();
        rig.run(1000);
        assertEquals("", rig.resume());

        Pose<Frame.Tracker, Frame.Drill> reported =
                Messages.pose(rig.core.status().getDrillArm().getTrackerFromTool());
        Pose<Frame.Base, Frame.Drill> goal = Rig.TRACKER_FROM_BASE.inverse().times(reported);
        for (int n = 0; n < 15; n++) {
            goal = goal.times(new Pose<>(Rotation.IDENTITY, Vec3.ofMillimetres(-1, 0, 0)));
            assertEquals("", refusal(rig.target(goal).setBlind(true)));
            rig.run(100);
        }

        assertEquals(0, rig.millimetresFrom(goal), 0.2);
        assertTrue(rig.drill().origin().z() > rig.start.origin().z() + 0.002);
        assertTrue(bone.peakForce < 10);
    }

    @Test
    void aSecondClientCanNeitherCommandNorResumeNorRelease() {
        assertTrue(refusal(rig.target(rig.start).setCommander(78)).contains("another client"));
        hold();

        assertTrue(rig.core.resume(STRANGER).getRefusal().contains("another client"));
        assertTrue(rig.core.release(STRANGER).getRefusal().contains("another client"));
        assertHeld(ROBOT_HOLD_CAUSE_REQUESTED);
    }

    @Test
    void prepareIsNoWayRoundALatchUnlessItAbandonsTheOperation() {
        hold();
        var error = assertThrows(IllegalStateException.class, () -> rig.core.prepare(Rig.setup()));
        assertTrue(error.getMessage().contains("a test asked"), error.getMessage());
        assertHeld(ROBOT_HOLD_CAUSE_REQUESTED);

        rig.abandon();

        assertTrue(refusal(rig.target(rig.start)).contains("another client"));
        assertEquals("", refusal(rig.target(rig.start).setCommander(78)));
    }

    @Test
    void aReleasedOperationTakesNoTargetAndLatchesNothing() {
        assertEquals("", rig.core.release(Rig.LEASE).getRefusal());
        rig.run(3000);

        assertTrue(refusal(rig.target(rig.start)).contains("has ended"));
        assertTrue(rig.resume().contains("has ended"));
        assertEquals(ROBOT_HOLD_CAUSE_UNSPECIFIED, rig.core.status().getHoldCause());
        assertFalse(rig.core.status().getUnderWay());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 2000})
    void aRestartedGatewayNeverMovesTheArm(int downMillis) {
        rig.steer(rig.shifted(0, 0, -3), 10);
        rig.linked = false;
        rig.run(downMillis);
        rig.core = new RobotCore(Dialect.V2_7, rig.clock);
        rig.linked = true;

        for (int n = 0; n < 20; n++) {
            assertTrue(refusal(rig.target(rig.shifted(0, 0, -4))).contains("prepared"));
            rig.run(100);
            assertEquals(0, rig.millimetresFrom(rig.shifted(0, 0, -3)), 0.01);
        }
    }

    private void assertLatchesUntilMended(RobotHoldCause cause, Runnable mend) {
        assertHeld(cause);
        assertTrue(rig.resume().contains("persists"));
        mend.run();
        rig.run(2500);
        assertHeld(cause);

        assertEquals("", rig.resume());

        rig.steer(rig.drill(), 2);
        assertEquals(1, rig.core.holdsLatchedBy(cause));
    }

    private void assertHeld(RobotHoldCause cause) {
        assertEquals(cause, rig.core.status().getHoldCause());
        assertFalse(rig.core.status().getDrillArm().getCommandable());
        assertTrue(refusal(rig.target(rig.drill())).contains(rig.core.status().getHoldReason()));
    }

    private String refusal(ArmTarget.Builder target) {
        return rig.core.command(target.build()).getRefusal();
    }

    private void hold() {
        rig.core.hold(RobotHoldRequest.newBuilder().setReason("a test asked").build());
    }

    private void push(double newtons) {
        rig.surroundings = pose -> new Load(new Vec3(0, 0, newtons), Vec3.ZERO);
    }

    private Wrench wrench(long laterNanos, double newtons) {
        return Wrench.newBuilder()
                .setAcquiredNs(rig.clock.nowNanos() + laterNanos)
                .setForceN(message(Vec3.Z.times(newtons)))
                .build();
    }
}
