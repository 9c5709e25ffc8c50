package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.messages.Messages.message;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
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
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RobotStatus;

/** A procedure between exact measurements and a drill that jumps to each target. */
final class ObedientRig {
    static final Vec3 START = new Vec3(-0.09, 0.003, -0.002);

    final Procedure procedure;
    Duration period = Duration.ofMillis(100);
    String refusal = "";
    int targets;

    private final ManualClock clock = new ManualClock();
    private Pose<Frame.Tracker, Frame.Screw> trackerFromScrew =
            new Pose<>(Rotation.exp(new Vec3(1, 2, 0.5)), new Vec3(0.1, 0.2, -1.5));
    private Pose<Frame.Tracker, Frame.Drill> trackerFromDrill =
            trackerFromScrew.times(new Pose<>(Rotation.exp(new Vec3(0, 0.03, 0.05)), START));

    /** The noise model has the given size in metres, and in tens of radians. */
    ObedientRig(String controller, double noise) {
        Box box = Box.centred(noise, noise, noise, 10 * noise, 10 * noise);
        var group = new NoiseGroup(box, box, VarianceProxy.ofSigmas(box.halfWidth()));
        var prior = VarianceProxy.ofSigmas(1e-4, 1e-4, 1e-4, 1e-3, 1e-3);
        procedure = new Procedure(
                ProcedureSetup.newBuilder()
                        .setController(controller)
                        .setScrewLengthM(0.045)
                        .setNoiseModelJson(new NoiseModel(group, group, prior, "made up").toJson())
                        .build(),
                this::obey,
                clock);
        RobotStatus.Builder arms = RobotStatus.newBuilder();
        arms.getDrillArmBuilder().setCommandable(true);
        arms.getProbeArmBuilder().setCommandable(true);
        procedure.observe(arms.build());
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
        Measurement.Builder frame = Measurement.newBuilder();
        frame.getStampBuilder().setAcquiredNs(clock.nowNanos()).setDeadlineNs(clock.nowNanos() + 200_000_000);
        frame.getToolsBuilder().setTrackerFromDrill(message(trackerFromDrill));
        frame.getAcceptedBuilder().setState(message(state())).setTrackerFromScrew(message(trackerFromScrew));
        change.accept(frame);
        return procedure.accept(frame.build());
    }

    ProcedureStatus silence(Duration duration) {
        clock.advance(duration);
        return procedure.tick();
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

    private Optional<CommandReply> obey(ArmTarget target) {
        if (refusal.isEmpty()) {
            targets++;
            trackerFromDrill = Messages.pose(target.getTrackerFromTool());
        }
        return Optional.of(CommandReply.newBuilder().setRefusal(refusal).build());
    }
}
