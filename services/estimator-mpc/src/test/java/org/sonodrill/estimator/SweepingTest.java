package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.PatientEstimate;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;

/** The sweep, with a probe arm that jumps to each target and a registration that takes each rest as a view. */
class SweepingTest implements Robot {
    /** The probe looks along the screw, from 40 mm beside the drill. */
    private static final Pose<Frame.Screw, Frame.Probe> HOME = at(40, 0, 0);

    private final ManualClock clock = new ManualClock();
    private final Pose<Frame.Tracker, Frame.Drill> drill = new Pose<>(Rotation.IDENTITY, Vec3.X.times(-0.1));
    private final List<Pose<Frame.Tracker, Frame.Probe>> rests = new ArrayList<>();
    private Pose<Frame.Tracker, Frame.Probe> probe = new Pose<>(HOME.rotation(), HOME.origin());
    private Procedure procedure;
    private ToDoubleFunction<Vec3> skinRiseMetres = place -> 0;
    private Predicate<Vec3> isBarred = place -> false;
    private double leastGapMetres = 1;
    private int stillFrames;
    private double slideMetresPerSecond;
    private int drillTargets;
    private int releases;

    @Test
    void visitsEachViewAndOnlyThenLetsTheDrillGo() {
        start(at(45, 25, 90), at(45, -25, -90));

        ProcedureStatus status = runWhileSweeping();

        assertEquals(ProcedureState.PROCEDURE_STATE_APPROACH, status.getState());
        assertEquals(2, status.getSweep().getViewsTaken());
        assertEquals(0, rests.get(0).rotation().angleTo(at(45, 25, 90).rotation()), 1e-9);
        assertEquals(0, probe.origin().distanceTo(HOME.origin()), 1e-6);
        assertTrue(drillTargets <= 1);
    }

    @Test
    void goesRoundTheDrillAndLeavesOutAViewThatItIsIn() {
        start(at(0, 45, 0), at(5, 0, 0));

        ProcedureStatus status = runWhileSweeping();

        assertEquals(ProcedureState.PROCEDURE_STATE_APPROACH, status.getState());
        assertEquals(1, status.getSweep().getViewsTaken());
        assertTrue(leastGapMetres > 0.0035, leastGapMetres + " m");
    }

    @Test
    void leavesOutAViewThatTheGatewayBars() {
        isBarred = place -> place.z() > 0.010;
        start(at(45, 25, 90), at(45, -25, -90));

        assertEquals(1, runWhileSweeping().getSweep().getViewsTaken());
        assertTrue(rests.get(0).origin().z() < 0);
    }

    @Test
    void aPlaneSlidesSlowlyAndWithoutARegistrationTheDrillStays() {
        slideMetresPerSecond = 0.020;
        start(at(40, -16, 0), at(40, 16, 0));

        double longestStep = 0;
        double furthest = 0;
        ProcedureStatus status = frame();
        for (int n = 0; n < 1000 && status.getState() == ProcedureState.PROCEDURE_STATE_SWEEPING; n++) {
            Vec3 before = probe.origin();
            status = frame();
            longestStep = Math.max(longestStep, probe.origin().distanceTo(before));
            furthest = Math.max(furthest, probe.origin().z());
        }

        assertEquals(0.002, longestStep, 1e-6);
        assertEquals(0.016, furthest, 1e-6);
        assertTrue(status.getRefused(), status.toString());
        assertEquals(0, drillTargets);
    }

    @Test
    void givesWayToSkinThatRises() {
        skinRiseMetres = place -> 0.2 * Math.abs(place.z());
        start(at(45, 30, 90));

        ProcedureStatus status = runWhileSweeping();

        assertEquals(ProcedureState.PROCEDURE_STATE_APPROACH, status.getState());
        assertTrue(
                status.getSweep().getMaxForceRiseN() < 3.5,
                "a stiff probe would press with 6 N more: " + status.getSweep());
    }

    @Test
    void anObstacleEndsTheOperationBeforeAnyCut() {
        skinRiseMetres = place -> place.z() > 0.010 ? 0.025 : 0;
        start(at(45, 30, 90));

        ProcedureStatus status = runWhileSweeping();

        assertTrue(status.getRefused() && status.getReason().contains("presses"), status.getReason());
        assertEquals(0, drillTargets);
        assertEquals(1, releases);
    }

    @Test
    void aHoldStopsTheProbeUntilItIsResumed() {
        start(at(45, 25, 90));
        IntStream.range(0, 8).forEach(n -> frame());

        assertEquals(ProcedureState.PROCEDURE_STATE_HOLD, procedure.hold().getState());
        Vec3 held = probe.origin();
        IntStream.range(0, 300).forEach(n -> frame());
        assertEquals(0, probe.origin().distanceTo(held), 1e-9);
        assertThrows(IllegalStateException.class, procedure::start);

        procedure.resume();
        assertEquals(ProcedureState.PROCEDURE_STATE_APPROACH, runWhileSweeping().getState());
    }

    @Test
    void withoutFramesTheProbeStopsAndTheOperationIsRefused() {
        start(at(45, 60, 90));
        ProcedureStatus status = frame();
        for (int n = 0; n < 250; n++) {
            clock.advance(Duration.ofMillis(100));
            status = procedure.tick();
        }

        assertTrue(status.getRefused(), status.toString());
        assertTrue(probe.origin().distanceTo(HOME.origin()) < 0.015);
    }

    private static Pose<Frame.Screw, Frame.Probe> at(double yMm, double zMm, double turnDegrees) {
        Rotation laid = Rotation.ofAxes(Vec3.Y, Vec3.Z, Vec3.X);
        return new Pose<>(
                laid.times(Rotation.exp(Vec3.Z.times(Math.toRadians(turnDegrees)))), Vec3.ofMillimetres(-90, yMm, zMm));
    }

    private void start(Pose<?, ?>... views) {
        ProcedureSetup.Builder setup =
                ProcedureSetup.newBuilder().setController("position").setScrewLengthM(0.045);
        setup.getSweepBuilder().setScrewFromTrackingView(Messages.message(HOME)).setSlideMPerS(slideMetresPerSecond);
        Stream.of(views).forEach(view -> setup.getSweepBuilder().addScrewFromViews(Messages.message(view)));
        procedure = new Procedure(setup.build(), this, clock);
        IntStream.range(0, 12).forEach(n -> frame());
        assertEquals(ProcedureState.PROCEDURE_STATE_SWEEPING, procedure.start().getState());
    }

    private ProcedureStatus runWhileSweeping() {
        return Stream.generate(this::frame)
                .limit(1000)
                .filter(status -> status.getState() != ProcedureState.PROCEDURE_STATE_SWEEPING)
                .findFirst()
                .orElseThrow();
    }

    private ProcedureStatus frame() {
        clock.advance(Duration.ofMillis(100));
        ArmStatus.Builder arm = ArmStatus.newBuilder()
                .setSession(FriSessionState.FRI_SESSION_STATE_COMMANDING_ACTIVE)
                .setCommandable(true);
        double newtons =
                4 + 1000 * (probe.origin().x() - HOME.origin().x() + skinRiseMetres.applyAsDouble(probe.origin()));
        procedure.observe(RobotStatus.newBuilder()
                .setDrillArm(arm.build())
                .setProbeArm(arm.setToolForceN(Messages.message(Vec3.Z.times(-newtons))))
                .build());
        boolean atHome = probe.origin().distanceTo(HOME.origin()) < 0.001;
        if (++stillFrames == 4 && !atHome) {
            rests.add(probe);
        }
        Measurement.Builder frame =
                Measurement.newBuilder().setSweepViews(rests.size()).setRejection("sweeping");
        frame.getStampBuilder().setAcquiredNs(clock.nowNanos()).setDeadlineNs(clock.nowNanos() + 200_000_000);
        frame.getToolsBuilder()
                .setTrackerFromDrill(Messages.message(drill))
                .setTrackerFromProbe(Messages.message(probe));
        if (atHome) {
            frame.getAcceptedBuilder()
                    .setState(Messages.message(new DrillState(drill.origin(), 0, 0)))
                    .setTrackerFromScrew(Messages.message(Pose.identity()))
                    .setPatient(PatientEstimate.newBuilder().setSwept(!rests.isEmpty()));
        }
        return procedure.accept(frame.build());
    }

    @Override
    public Optional<CommandReply> command(ArmTarget target) {
        Pose<Frame.Tracker, Frame.Probe> next = Messages.pose(target.getTrackerFromTool());
        if (target.getArm() == Arm.ARM_DRILL) {
            drillTargets++;
        } else if (isBarred.test(next.origin())) {
            return Optional.of(CommandReply.newBuilder().setRefusal("barred").build());
        } else {
            assertTrue(next.origin().distanceTo(probe.origin()) < 0.005
                    && next.rotation().angleTo(probe.rotation()) < Math.toRadians(3.5));
            stillFrames =
                    next.origin().distanceTo(probe.origin()) + next.rotation().angleTo(probe.rotation()) > 1e-9
                            ? 0
                            : stillFrames;
            probe = next;
            leastGapMetres = Math.min(
                    leastGapMetres,
                    ProbeSpec.DEFAULT.gapMetres(
                            DrillSpec.DEFAULT, probe.inverse().times(drill)));
        }
        return Optional.of(CommandReply.getDefaultInstance());
    }

    @Override
    public Optional<RobotStatus> hold(RobotHoldRequest request) {
        return Optional.empty();
    }

    @Override
    public Optional<CommandReply> resume(Lease lease) {
        return Optional.empty();
    }

    @Override
    public Optional<CommandReply> release(Lease lease) {
        releases++;
        return Optional.of(CommandReply.getDefaultInstance());
    }
}
