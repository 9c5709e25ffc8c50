package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.messages.Messages.message;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.Workspace;

/** Each refusal gives its reason and leaves the arm where it is. */
class RefusalTest {
    private Rig rig = Rig.commanding(CommandMode.POSITION);

    @Test
    void refusesBeforePrepare() {
        rig = new Rig(CommandMode.POSITION, LbrMed14.readyPosture());
        rig.run(1000);

        assertRefused("no operation has been prepared", smallStep());
        assertFalse(rig.core.status().getDrillArm().getCommandable());
    }

    @Test
    void refusesUntilTheSessionIsActive() {
        rig = new Rig(CommandMode.POSITION, LbrMed14.readyPosture());
        rig.core.prepare(Rig.setup());

        assertRefused("nothing has arrived", smallStep());
        assertRefused("MONITORING_WAIT", smallStep());
    }

    @Test
    void refusesWhatIsNotAPose() {
        ArmTarget.Builder position = smallStep();
        position.getTrackerFromToolBuilder().getTranslationMBuilder().setY(Double.NaN);
        assertRefused("tracker_from_tool is not a pose", position);

        ArmTarget.Builder rotation = smallStep();
        rotation.getTrackerFromToolBuilder().setQx(Double.NaN);
        assertRefused("tracker_from_tool is not a pose", rotation);

        assertRefused("tracker_from_tool is not a pose", smallStep().clearTrackerFromTool());
        assertRefused("names no arm", smallStep().setArm(Arm.ARM_UNSPECIFIED));
        assertRefused("names no arm", smallStep().setArmValue(9));
        assertRefused("names no commander", smallStep().clearCommander());
    }

    @Test
    void refusesAFrameThatHasExpiredOrLiesAhead() {
        ArmTarget.Builder late = smallStep();
        rig.run(100);
        assertRefused("expired", late);
        assertRefused("expired", smallStep().clearStamp());

        ArmTarget.Builder early = smallStep();
        early.getStampBuilder().setAcquiredNs(rig.clock.nowNanos() + 50_000_000);
        assertRefused("synchronise", early);
    }

    @Test
    void refusesRepeatedAndOvertakenFramesUntilTheNextPrepare() {
        assertEquals("", rig.core.command(numbered(0, 7).build()).getRefusal());
        assertRefused("repeated or out of order", numbered(1, 7));
        assertRefused("repeated or out of order", numbered(1, 6));

        assertEquals("", rig.core.release(Rig.LEASE).getRefusal());
        rig.core.prepare(Rig.setup());

        assertEquals("", rig.core.command(numbered(1, 1).build()).getRefusal());
    }

    @Test
    void refusesALongStepOrTurn() {
        assertRefused("8.1 mm and 0.0° is too long", rig.target(rig.shifted(8.1, 0, 0)));
        assertRefused("0.0 mm and 5.1° is too long", rig.target(turned(5.1)));
        assertRefused("too long", rig.target(rig.shifted(1e300, 0, 0)));
    }

    @Test
    void refusesAFastOrEndlessMotion() {
        assertRefused("61.0 mm/s and 0.0°/s is too fast", rig.target(rig.shifted(6.1, 0, 0)));
        assertRefused("41.0°/s is too fast", rig.target(turned(4.1)));
        assertRefused("at most 400 ms", smallStep().setDurationNs(0));
        assertRefused("at most 400 ms", smallStep().setDurationNs(401_000_000));
    }

    @Test
    void refusesWhatTheArmCannotReach() {
        rig = rigAt(0, 90, 0, -3, 0, 87, 0);
        assertRefused("out of reach", rig.target(rig.shifted(3, 0, 0)));
    }

    @Test
    void refusesAMotionThatIsSlowAtTheTipButTooFastForAJoint() {
        rig = rigAt(0, 90, 0, -5, 0, 85, 0);
        assertRefused(
                "too fast for joint A4", rig.target(rig.shifted(-2.9, 0, 0)).setDurationNs(50_000_000));
    }

    @Test
    void refusesAnOldFrameWhateverItsDeadline() {
        ArmTarget.Builder old = smallStep();
        old.getStampBuilder()
                .setAcquiredNs(rig.clock.nowNanos() - 1_001_000_000)
                .setDeadlineNs(Long.MAX_VALUE);
        assertRefused("expired", old);
    }

    @Test
    void refusesToLeaveTheWorkspaceThatTheFirstTargetFixes() {
        prepare(Workspace.newBuilder().setReachM(0.005).setPathRadiusM(0.003).setOvershootM(0.001));
        assertEquals(
                "", rig.core.command(planned(rig.target(rig.start), 2).build()).getRefusal());

        assertRefused("1.5 mm beyond the planned tip", planned(rig.target(rig.shifted(0, 0, -3.5)), 50));
        assertRefused("3.5 mm from the planned path", rig.target(rig.shifted(3.5, 0, -1)));
        assertRefused("3.5 mm from the planned path", rig.target(rig.shifted(0, 0, 3.5)));
        assertRefused("5.5 mm from the operation's start", rig.target(rig.shifted(5.5, 0, 0)));
        rig.send(rig.shifted(2.5, 0, -2.9));
    }

    @Test
    void aDrillThatWasPushedOutOfTheWorkspaceMayComeBack() {
        prepare(Workspace.newBuilder().setReachM(0.002));
        rig.steer(rig.start, 1);
        rig.surroundings = pose -> new Load(new Vec3(0, 0, 20), Vec3.ZERO);
        rig.run(1000);
        rig.surroundings = pose -> Load.NONE;

        assertTrue(rig.core
                .command(rig.target(rig.shifted(0, 0, 11)).build())
                .getRefusal()
                .contains("workspace"));
        rig.send(rig.shifted(0, 0, 9));
    }

    @Test
    void refusesAnAbsurdWorkspaceOrPlan() {
        for (double size : new double[] {Double.NaN, -0.01, 15}) {
            var error = assertThrows(
                    IllegalArgumentException.class,
                    () -> prepare(Workspace.newBuilder().setPathRadiusM(size)));
            assertTrue(error.getMessage().startsWith("workspace.path_radius_m"), error.getMessage());
        }
        ArmTarget.Builder target = planned(smallStep(), 40);
        target.getTrackerFromScrewBuilder().setQw(Double.NaN);
        assertRefused("tracker_from_screw is not a pose", target);
    }

    private void prepare(Workspace.Builder workspace) {
        rig.core.prepare(Rig.setup().toBuilder().setWorkspace(workspace).build());
    }

    private ArmTarget.Builder planned(ArmTarget.Builder target, double depthMm) {
        return target.setTrackerFromScrew(message(Rig.TRACKER_FROM_BASE.times(rig.shifted(0, 0, -depthMm))));
    }

    @Test
    void aBadSetupIsNamedAndLeavesTheLastOneInForce() {
        RobotSetup.Builder setup = Rig.setup().toBuilder();
        setup.getProbeArmBuilder().clearFlangeFromTool();

        var error = assertThrows(IllegalArgumentException.class, () -> rig.core.prepare(setup.build()));

        assertTrue(error.getMessage().startsWith("probe_arm.flange_from_tool"), error.getMessage());
        assertEquals("", rig.core.command(smallStep().build()).getRefusal());
    }

    private static Rig rigAt(double... degrees) {
        return new Rig(
                        CommandMode.POSITION,
                        Arrays.stream(degrees).map(Math::toRadians).toArray())
                .connect();
    }

    private ArmTarget.Builder smallStep() {
        return rig.target(rig.shifted(1, 0, 0));
    }

    private ArmTarget.Builder numbered(double stepMm, long sequence) {
        return Rig.target(rig.shifted(stepMm, 0, 0), sequence, rig.clock.nowNanos());
    }

    private Pose<Frame.Base, Frame.Drill> turned(double degrees) {
        return rig.start.times(new Pose<>(Rotation.exp(Vec3.Y.times(Math.toRadians(degrees))), Vec3.ZERO));
    }

    private void assertRefused(String words, ArmTarget.Builder target) {
        String refusal = rig.core.command(target.build()).getRefusal();
        assertTrue(refusal.contains(words), refusal);
        rig.run(200);
        assertEquals(0, rig.millimetresFrom(rig.start), 1e-6);
        assertEquals(0, rig.drill().rotation().angleTo(rig.start.rotation()), 1e-9);
    }
}
