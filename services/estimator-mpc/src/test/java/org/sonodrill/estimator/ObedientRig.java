package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.messages.Messages.message;

import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.DeviceFault;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RobotHoldCause;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingStatus;

/** A procedure between exact measurements and a drill that jumps to each target. */
final class ObedientRig implements Robot {
    static final Vec3 START = new Vec3(-0.09, 0.003, -0.002);

    final Procedure procedure;
    Duration period = Duration.ofMillis(100);
    String refusal = "";
    int targets;
    int blindTargets;
    int motorTargets;
    int holds;
    boolean stuck;
    boolean silent;
    double newtons;
    long searchStartedNanos;
    String detector = "";
    UnaryOperator<ArmStatus.Builder> drillArm = UnaryOperator.identity();

    private RobotHoldCause latch = RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED;
    private final ManualClock clock = new ManualClock();
    private Pose<Frame.Tracker, Frame.Screw> trackerFromScrew =
            new Pose<>(Rotation.exp(new Vec3(1, 2, 0.5)), new Vec3(0.1, 0.2, -1.5));
    private Pose<Frame.Tracker, Frame.Drill> trackerFromDrill =
            trackerFromScrew.times(new Pose<>(Rotation.exp(new Vec3(0, 0.03, 0.05)), START));

    /** The noise model has the given size in metres, and in tens of radians. */
    ObedientRig(String controller, double noise) {
        this(controller, noise, setup -> {});
    }

    ObedientRig(String controller, double noise, Consumer<ProcedureSetup.Builder> change) {
        Box box = Box.centred(noise, noise, noise, 10 * noise, 10 * noise);
        var group = new NoiseGroup(box, box, VarianceProxy.ofSigmas(box.halfWidth()));
        var prior = VarianceProxy.ofSigmas(1e-4, 1e-4, 1e-4, 1e-3, 1e-3);
        ProcedureSetup.Builder setup = ProcedureSetup.newBuilder()
                .setController(controller)
                .setScrewLengthM(0.045)
                .setNoiseModelJson(new NoiseModel(group, group, prior, "made up")
                        .withPerception("the usual")
                        .toJson());
        change.accept(setup);
        procedure = new Procedure(setup.build(), this, clock);
    }

    private RobotStatus arms() {
        if (newtons > 50) {
            latch = RobotHoldCause.ROBOT_HOLD_CAUSE_FORCE;
        }
        boolean free = latch == RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED;
        ArmStatus.Builder arm = ArmStatus.newBuilder()
                .setSession(FriSessionState.FRI_SESSION_STATE_COMMANDING_ACTIVE)
                .setCommandable(free);
        return RobotStatus.newBuilder()
                .setHoldCause(latch)
                .setHoldReason(free ? "" : latch.name())
                .setForceLimitN(50)
                .setProbeArm(arm)
                .setDrillArm(drillArm.apply(arm.setForceN(newtons).setTrackerFromTool(message(trackerFromDrill))))
                .build();
    }

    /** The default controller, with an operator, in a bone that leaves 4 mm all round. */
    static ObedientRig corridor() {
        return new ObedientRig("corridor", 0.0001, setup -> {
            for (int pastEntry = 8; pastEntry <= 45; pastEntry++) {
                setup.setAttended(true)
                        .getCorridorBuilder()
                        .addSectionsBuilder()
                        .setXM((pastEntry - 45) / 1000.0)
                        .addAllGradeAOffsetsM(Collections.nCopies(16, 0.004))
                        .addAllGradeBOffsetsM(Collections.nCopies(16, 0.006));
            }
        });
    }

    void registerAfresh() {
        searchStartedNanos = clock.nowNanos() + period.toNanos();
    }

    void start() {
        frames(12);
        procedure.start();
    }

    void drillIntoBone() {
        start();
        assertEquals(ProcedureState.PROCEDURE_STATE_DRILLING, frames(80).getState());
    }

    ProcedureStatus frames(int count) {
        for (int n = 1; n < count; n++) {
            frame();
        }
        return frame();
    }

    ProcedureStatus frame() {
        return frame(unchanged -> {});
    }

    ProcedureStatus frame(Consumer<Measurement.Builder> change) {
        clock.advance(period);
        Measurement.Builder frame =
                Measurement.newBuilder().setSearchStartedNs(searchStartedNanos).setDetector(detector);
        frame.getStampBuilder().setAcquiredNs(clock.nowNanos()).setDeadlineNs(clock.nowNanos() + 200_000_000);
        frame.getToolsBuilder().setTrackerFromDrill(message(trackerFromDrill));
        frame.getAcceptedBuilder().setState(message(state())).setTrackerFromScrew(message(trackerFromScrew));
        change.accept(frame);
        procedure.observe(arms());
        return procedure.accept(frame.build());
    }

    ProcedureStatus silence(Duration duration) {
        for (long passed = 0; passed < duration.toMillis(); passed += 25) {
            clock.advance(Duration.ofMillis(25));
            procedure.observe(arms());
            procedure.tick();
        }
        return procedure.tick();
    }

    void report(DeviceFaultKind kind) {
        procedure.observe(TrackingStatus.newBuilder()
                .addFaults(DeviceFault.newBuilder()
                        .setKind(kind)
                        .setReason(kind.name())
                        .setSinceNs(clock.nowNanos()))
                .build());
    }

    /** Lets the drill give way along its own axis. */
    void backOff(double metres) {
        trackerFromDrill = trackerFromDrill.times(new Pose<>(Rotation.IDENTITY, Vec3.X.times(-metres)));
    }

    void moveBoneBy(Vec3 shiftInScrew) {
        trackerFromScrew = trackerFromScrew.times(new Pose<>(Rotation.IDENTITY, shiftInScrew));
    }

    DrillState state() {
        return DrillState.of(trackerFromScrew.inverse().times(trackerFromDrill));
    }

    double depth() {
        return state().tip().x();
    }

    @Override
    public Optional<CommandReply> command(ArmTarget target) {
        assertEquals(RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED, latch, "a target for a held arm");
        if (silent) {
            return Optional.empty();
        }
        if (refusal.isEmpty()) {
            targets++;
            motorTargets += target.getRunMotor() ? 1 : 0;
            blindTargets += target.getBlind() ? 1 : 0;
            trackerFromDrill = stuck ? trackerFromDrill : Messages.pose(target.getTrackerFromTool());
        }
        return Optional.of(CommandReply.newBuilder().setRefusal(refusal).build());
    }

    @Override
    public Optional<RobotStatus> hold(RobotHoldRequest request) {
        holds++;
        if (latch == RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED) {
            latch = RobotHoldCause.ROBOT_HOLD_CAUSE_REQUESTED;
        }
        return Optional.of(arms());
    }

    @Override
    public Optional<CommandReply> resume(Lease lease) {
        latch = RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED;
        return Optional.of(CommandReply.getDefaultInstance());
    }

    @Override
    public Optional<CommandReply> release(Lease lease) {
        return Optional.of(CommandReply.getDefaultInstance());
    }
}
