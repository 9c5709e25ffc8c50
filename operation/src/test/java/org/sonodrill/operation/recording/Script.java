package org.sonodrill.operation.recording;

import static org.sonodrill.messages.Messages.message;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.estimator.ProcedureCore;
import org.sonodrill.estimator.Robot;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.HoldRequest;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureInput;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.RegistrationEvent;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.ResumeRequest;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.ToolPoses;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** A few seconds of the real cores on made-up inputs, with the mishaps that a replay has to repeat. */
final class Script implements Robot {
    static final String SEGMENTATION = "segmentation";

    /** Takes a service's next event. */
    interface Publisher {
        void publish(String service, Consumer<Event.Builder> content);
    }

    final ManualClock clock = new ManualClock();
    int targets;

    private final Publisher publisher;
    private Duration timePerReading = Duration.ofNanos(1234);
    private boolean answers = true;
    private long sequence;
    private Pose<Frame.Screw, Frame.Drill> drill = new Pose<>(Rotation.IDENTITY, new Vec3(-0.07, 0.001, 0));

    Script(Publisher publisher) {
        this.publisher = publisher;
    }

    /** Segments one volume, and has registration reject what little it shows. */
    void perceive() {
        Grid grid = Grid.covering(Vec3.ofMillimetres(-10, -10, 0), Vec3.ofMillimetres(10, 10, 30), 0.002);
        byte[] labels = new byte[grid.voxelCount()];
        for (int n = labels.length / 2; n < labels.length; n++) {
            labels[n] = 22;
        }
        var screw = new ScrewAxis(Vec3.ofMillimetres(0, 0, 15), Vec3.ofMillimetres(1, 0, 60));
        RegistrationSetup setup =
                RegistrationSetups.of(null, Volume.ofUnsignedBytes(grid, labels), 22, screw, Pose.identity());
        publisher.publish(
                Format.REGISTRATION,
                e -> e.setRegistration(RegistrationEvent.newBuilder()
                        .setPrepare(setup)
                        .setFitRevision(RegistrationCore.FIT_REVISION)));

        byte[] pixels = new byte[40 * 150];
        for (int n = 0; n < pixels.length; n++) {
            pixels[n] = (byte) (Math.abs(n / 40 - 80) <= 2 ? 230 : n / 40 < 80 ? 80 : 5);
        }
        UltrasoundVolume.Builder volume = UltrasoundVolume.newBuilder()
                .setWidth(40)
                .setElevation(1)
                .setDepth(150)
                .setSpacingM(message(Vec3.ofMillimetres(0.3, 0.3, 0.3)));
        BoneSurface surface = new SegmentationCore(Detectors.classical())
                .segment(TrackedVolume.newBuilder()
                        .setStamp(nextStamp())
                        .setTools(tools())
                        .setVolume(volume.clone().setVoxels(ByteString.copyFrom(pixels)))
                        .build());
        publisher.publish(
                SEGMENTATION,
                e -> e.setSegmentation(SegmentationEvent.newBuilder()
                        .setVolume(volume)
                        .addElevations(0)
                        .setPixels(ByteString.copyFrom(pixels))
                        .setDetector("classical")
                        .setSurface(surface)));
        Measurement measurement = new RegistrationCore(setup).measure(surface);
        publisher.publish(
                Format.REGISTRATION,
                e -> e.setRegistration(
                        RegistrationEvent.newBuilder().setSurface(surface).setMeasurement(measurement)));
    }

    /** Steers, through a solver that runs out of time, a robot that once does not answer, and the operator's hold. */
    void steer() {
        var core = new ProcedureCore(
                this,
                () -> {
                    clock.advance(timePerReading);
                    return clock.nowNanos();
                },
                event -> publisher.publish(Format.ESTIMATOR, e -> e.setProcedure(event)));
        core.apply(ProcedureInput.newBuilder()
                .setPrepare(ProcedureSetup.newBuilder()
                        .setController("robust-subgaussian")
                        .setScrewLengthM(0.045))
                .build());
        frames(core, 12);
        core.apply(ProcedureInput.newBuilder()
                .setStart(StartRequest.getDefaultInstance())
                .build());
        frames(core, 14);
        timePerReading = Duration.ofMillis(9);
        frames(core, 1);
        timePerReading = Duration.ofNanos(1234);
        answers = false;
        frames(core, 1);
        answers = true;
        frames(core, 5);
        core.apply(ProcedureInput.newBuilder()
                .setHold(HoldRequest.getDefaultInstance())
                .build());
        frames(core, 12);
        core.apply(ProcedureInput.newBuilder()
                .setResume(ResumeRequest.getDefaultInstance())
                .build());
        frames(core, 5);
    }

    private void frames(ProcedureCore core, int count) {
        for (int n = 0; n < count; n++) {
            Measurement.Builder frame =
                    Measurement.newBuilder().setStamp(nextStamp()).setTools(tools());
            frame.getAcceptedBuilder()
                    .setState(message(DrillState.of(drill)))
                    .setTrackerFromScrew(message(Pose.identity()));
            core.apply(ProcedureInput.newBuilder().setArms(arms()).build());
            core.apply(ProcedureInput.newBuilder().setMeasurement(frame).build());
        }
    }

    private FrameStamp nextStamp() {
        long period = 100_000_000;
        clock.advance(Duration.ofNanos(period - clock.nowNanos() % period));
        return FrameStamp.newBuilder()
                .setSequence(++sequence)
                .setAcquiredNs(clock.nowNanos())
                .setDeadlineNs(clock.nowNanos() + 10 * period)
                .build();
    }

    private ToolPoses tools() {
        return ToolPoses.newBuilder()
                .setTrackerFromProbe(message(Pose.identity()))
                .setTrackerFromDrill(message(drill))
                .build();
    }

    private RobotStatus arms() {
        ArmStatus.Builder arm = ArmStatus.newBuilder()
                .setSessionState("COMMANDING_ACTIVE")
                .setCommandable(true)
                .setTrackerFromTool(message(drill));
        return RobotStatus.newBuilder()
                .setDrillArm(arm)
                .setProbeArm(arm)
                .setForceLimitN(50)
                .build();
    }

    @Override
    public Optional<CommandReply> command(ArmTarget target) {
        targets++;
        drill = Messages.pose(target.getTrackerFromTool());
        return answers ? Optional.of(CommandReply.getDefaultInstance()) : Optional.empty();
    }

    @Override
    public Optional<RobotStatus> hold(RobotHoldRequest request) {
        return Optional.of(arms());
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
