package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.HandSweepStep;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.PatientEstimate;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.ReasonKind;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.SweepProgress;

/** One arm, with a probe that goes where the test puts it. The screw's frame is the tracker's, and +z is cranial. */
class HandSweepTest implements Robot {
    private static final Pose<Frame.Tracker, Frame.Probe> HOME = at(40, 0, 0);
    private static final List<Pose<Frame.Tracker, Frame.Probe>> VIEWS =
            List.of(at(45, 25, 90), at(5, 0, 0), at(45, -25, -90));

    private final ManualClock clock = new ManualClock();
    private final List<ArmTarget> targets = new ArrayList<>();
    private final Procedure procedure = prepare();
    private Pose<Frame.Tracker, Frame.Drill> drill = new Pose<>(Rotation.IDENTITY, Vec3.X.times(-0.1));
    private int views;
    private boolean swept;

    @Test
    void guidesToEachViewThatTheDrillLeavesFreeAndThenHome() {
        SweepProgress first = stay(HOME, 12).getSweep();
        assertTrue(first.getInstruction().startsWith("view 1 of 2"), first.getInstruction());
        assertEquals("25 mm cranial, 5 mm right, 90° clockwise", first.getDirections());
        assertThrows(IllegalStateException.class, procedure::start);

        views = 1;
        assertEquals(
                "48 mm caudal, 175° anticlockwise",
                stay(at(45, 23, 85), 1).getSweep().getDirections());
        views = 2;
        ProcedureStatus status = stay(VIEWS.get(2), 1);

        assertEquals(HandSweepStep.HAND_SWEEP_STEP_RETURN, status.getSweep().getStep());
        assertTrue(status.getReason().startsWith("enough has been seen"), status.getReason());
        assertEquals(List.of(), targets);
    }

    @Test
    void isReadyOnlyOnceTheProbeRests() {
        sweep();
        for (int n = 0; n < 40; n++) {
            ProcedureStatus status = stay(at(40, n % 2 * 1.5, 0), 1);
            assertEquals(ProcedureState.PROCEDURE_STATE_REGISTERING, status.getState());
        }
        assertThrows(IllegalStateException.class, procedure::start);

        assertEquals(ProcedureState.PROCEDURE_STATE_READY, stay(HOME, 22).getState());
    }

    @Test
    void creepIsFollowedAndAKnockStopsTheDrillUntilTheProbeIsBack() {
        sweep();
        stay(HOME, 25);
        procedure.start();

        assertEquals(
                ProcedureState.PROCEDURE_STATE_APPROACH, stay(at(40, 1, 0), 3).getState());
        int sent = targets.size();
        assertEquals(
                0.001,
                targets.get(sent - 1).getTrackerFromProbe().getTranslationM().getZ(),
                1e-9);

        ProcedureStatus knocked = stay(at(40, 4, 0), 5);
        assertTrue(knocked.getHold().getLatched() && knocked.getReason().contains("4.0 mm"), knocked.toString());
        assertEquals(sent, targets.size());
        assertThrows(IllegalStateException.class, procedure::resume);

        stay(HOME, 5);
        assertFalse(procedure.resume().hasHold());
        assertTrue(targets.stream().allMatch(target -> target.getArm() == Arm.ARM_DRILL));
    }

    @Test
    void aHolderInTheDrillsPathIsSentAside() {
        stay(HOME, 12);
        views = 1;

        assertEquals(
                HandSweepStep.HAND_SWEEP_STEP_MAKE_ROOM,
                stay(at(31, 0, 0), 35).getSweep().getStep());
    }

    @Test
    void viewsWithoutBoneAreLeftOutAndWithNoneTheOperationIsRefused() {
        stay(HOME, 12);

        assertTrue(stay(VIEWS.get(0), 65).getReason().startsWith("view 2"));
        assertTrue(stay(VIEWS.get(2), 65).getRefused());
    }

    @Test
    void aSweepThatNobodyMakesIsRefused() {
        assertFalse(stay(HOME, 1700).getRefused());

        assertEquals(ReasonKind.REASON_KIND_TIME_LIMIT, stay(HOME, 200).getReasonKind());
        assertEquals(List.of(), targets);
    }

    private void sweep() {
        stay(HOME, 12);
        views = 1;
        stay(VIEWS.get(0), 1);
        swept = true;
    }

    private static Pose<Frame.Tracker, Frame.Probe> at(double yMm, double zMm, double turnDegrees) {
        return new Pose<>(
                Rotation.ofAxes(Vec3.Y, Vec3.Z, Vec3.X).times(Rotation.exp(Vec3.Z.times(Math.toRadians(turnDegrees)))),
                Vec3.ofMillimetres(-90, yMm, zMm));
    }

    private Procedure prepare() {
        ProcedureSetup.Builder setup = ProcedureSetup.newBuilder()
                .setController("position")
                .setScrewLengthM(0.045)
                .setPassiveProbe(true);
        setup.getSweepBuilder()
                .setScrewFromTrackingView(Messages.message(HOME))
                .setScrewFromPatient(Messages.message(new Pose<>(Rotation.exp(Vec3.Z.times(Math.PI / 2)), Vec3.ZERO)));
        VIEWS.forEach(view -> setup.getSweepBuilder().addScrewFromViews(Messages.message(view)));
        return new Procedure(setup.build(), this, clock);
    }

    private ProcedureStatus stay(Pose<Frame.Tracker, Frame.Probe> probe, int frames) {
        for (int n = 0; n < frames; n++) {
            clock.advance(Duration.ofMillis(100));
            procedure.observe(RobotStatus.newBuilder()
                    .setDrillArm(ArmStatus.newBuilder()
                            .setSession(FriSessionState.FRI_SESSION_STATE_COMMANDING_ACTIVE)
                            .setCommandable(true))
                    .build());
            Measurement.Builder frame =
                    Measurement.newBuilder().setSweepViews(views).setRejection("sweeping");
            frame.getStampBuilder().setAcquiredNs(clock.nowNanos()).setDeadlineNs(clock.nowNanos() + 200_000_000);
            frame.getToolsBuilder()
                    .setTrackerFromDrill(Messages.message(drill))
                    .setTrackerFromProbe(Messages.message(probe));
            if (swept || (views == 0 && probe.equals(HOME))) {
                frame.getAcceptedBuilder()
                        .setState(Messages.message(new DrillState(drill.origin(), 0, 0)))
                        .setTrackerFromScrew(Messages.message(Pose.identity()))
                        .setPatient(PatientEstimate.newBuilder().setSwept(swept));
            }
            procedure.accept(frame.build());
        }
        return procedure.tick();
    }

    @Override
    public Optional<CommandReply> command(ArmTarget target) {
        targets.add(target);
        drill = Messages.pose(target.getTrackerFromTool());
        return Optional.of(CommandReply.getDefaultInstance());
    }

    @Override
    public Optional<RobotStatus> hold(RobotHoldRequest request) {
        return Optional.empty();
    }

    @Override
    public Optional<CommandReply> resume(Lease lease) {
        return Optional.of(CommandReply.getDefaultInstance());
    }

    @Override
    public Optional<CommandReply> release(Lease lease) {
        return Optional.of(CommandReply.getDefaultInstance());
    }
}
