package org.sonodrill.console;

import static org.sonodrill.messages.Messages.message;

import com.google.protobuf.ByteString;
import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Peer;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Corridor;
import org.sonodrill.v1.CorridorSection;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Hold;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.HoldRequest;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.ResumeRequest;
import org.sonodrill.v1.RetractRequest;
import org.sonodrill.v1.Retraction;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.SearchReply;
import org.sonodrill.v1.SearchRequest;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.StateVector;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.UltrasoundVolume;
import org.sonodrill.v1.WatchRequest;

/** A page, and scripted stand-ins for the five services on real sockets. The bone is a ball 30 mm in radius. */
final class ScriptedServices implements AutoCloseable {
    /** Only this slice of the volume has bone in it, and each slice's voxels hold its index. */
    static final int SLICE = 3;

    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    final OperatorPage page;
    final List<String> calls = new CopyOnWriteArrayList<>();
    final AtomicInteger watchers = new AtomicInteger();
    volatile boolean imaging = true;
    /** Commands get no answer, as from a service that hangs. */
    volatile boolean hung;
    /** Commands are denied, as they are to an observer's credentials. */
    volatile boolean denying;

    volatile ProcedureStatus status = ProcedureStatus.newBuilder()
            .setState(ProcedureState.PROCEDURE_STATE_READY)
            .setCertificate(Certificate.newBuilder()
                    .setGrade("A")
                    .setRisk(0.001)
                    .setBindingConstraint("<b>a wall</b>")
                    .setSpareM(0.0013)
                    .setTubeM(0.0017)
                    .setPromisedGrade("A"))
            .build();

    private final LiveClock clock = new LiveClock(1);
    private final Broadcast<TrackedVolume> volumes = new Broadcast<>();
    private final Broadcast<BoneSurface> surfaces = new Broadcast<>();
    private final Broadcast<Measurement> measurements = new Broadcast<>();
    private final Broadcast<ProcedureStatus> statuses = new Broadcast<>();
    private final List<Server> servers = new ArrayList<>();
    private final List<Peer> peers = new ArrayList<>();
    private final ScheduledExecutorService scanner = Executors.newSingleThreadScheduledExecutor();

    ScriptedServices() throws IOException {
        this(true);
    }

    ScriptedServices(boolean attended) throws IOException {
        var others = serve(new Tracking(), new Segmentation(), new Registration(), new Robot());
        var estimator = serve(new Estimator(), new HealthStatusManager().getHealthService());
        var channels = new Channels(others, others, others, estimator, others);
        page = new OperatorPage(ANY_PORT, chart(attended), channels, clock, () -> calls.add("end"));
        var unused = scanner.scheduleWithFixedDelay(this::sendFrame, 0, 100, TimeUnit.MILLISECONDS);
    }

    void killEstimator() throws InterruptedException {
        servers.get(1).shutdownNow().awaitTermination();
    }

    private Channel serve(BindableService... services) throws IOException {
        var builder = NettyServerBuilder.forAddress(ANY_PORT);
        Stream.of(services).forEach(builder::addService);
        Server server = builder.build().start();
        servers.add(server);
        var peer = new Peer(new InetSocketAddress(ANY_PORT.getAddress(), server.getPort()));
        peers.add(peer);
        return peer.channel();
    }

    private static Chart chart(boolean attended) {
        double voxel = 0.002;
        var grid = new Grid(
                41,
                41,
                41,
                Vec3.ofMillimetres(-40, -40, -40),
                Vec3.X.times(voxel),
                Vec3.Y.times(voxel),
                Vec3.Z.times(voxel));
        var ball = new Volume(
                grid,
                n -> grid.pointAt(n % 41, n / 41 % 41, Math.floorDiv(n, 41 * 41))
                                        .distanceTo(Vec3.ZERO)
                                < 0.03
                        ? 1
                        : 0);
        var section = CorridorSection.newBuilder()
                .addAllGradeAOffsetsM(Collections.nCopies(16, 0.002))
                .addAllGradeBOffsetsM(Collections.nCopies(16, 0.004));
        var setup = ProcedureSetup.newBuilder()
                .setController("corridor")
                .setAttended(attended)
                .setCorridor(Corridor.newBuilder().addSections(section));
        var screw = new ScrewAxis(Vec3.ofMillimetres(0, -30, 0), Vec3.ofMillimetres(0, 15, 0));
        return new Chart(
                "L2 left", "Test", new Volume(grid, n -> 700 * ball.at(n)), ball, 1, screw, 0.004, setup.build());
    }

    private void sendFrame() {
        if (!imaging) {
            return;
        }
        FrameStamp stamp =
                FrameStamp.newBuilder().setAcquiredNs(clock.nowNanos()).build();
        byte[] voxels = new byte[40 * 10 * 50];
        for (int n = 0; n < voxels.length; n++) {
            voxels[n] = (byte) (n / 40 % 10);
        }
        var volume = UltrasoundVolume.newBuilder()
                .setWidth(40)
                .setElevation(10)
                .setDepth(50)
                .setOriginM(message(Vec3.ofMillimetres(-20, 0, 0)))
                .setSpacingM(message(Vec3.ofMillimetres(1, 1, 1)))
                .setVoxels(ByteString.copyFrom(voxels));
        volumes.publish(
                TrackedVolume.newBuilder().setStamp(stamp).setVolume(volume).build());
        surfaces.publish(BoneSurface.newBuilder()
                .setStamp(stamp)
                .addAllPointsM(List.of(0.005f, SLICE / 1000f, 0.02f))
                .build());
        var measurement = Measurement.newBuilder().setStamp(stamp);
        measurement.getAcceptedBuilder().setState(at(-20, 0.6, 0)).setPatientFromProbe(message(Pose.identity()));
        measurements.publish(measurement.build());
        var next = status.toBuilder().setStamp(stamp);
        if (next.getState() == ProcedureState.PROCEDURE_STATE_DRILLING) {
            next.setStep(ControlStep.newBuilder()
                    .setEstimate(at(-20, 0.3, 0.4))
                    .setNominal(at(-20, 0, 0))
                    .setTubeLow(at(-1, -1, -1))
                    .setTubeHigh(at(1, 1, 1))
                    .setWallMarginM(0.00075));
        }
        statuses.publish(next.build());
    }

    private static StateVector at(double x, double y, double z) {
        return message(new DrillState(Vec3.ofMillimetres(x, y, z), 0, 0));
    }

    private <T> void watch(Broadcast<T> stream, StreamObserver<T> response) {
        watchers.incrementAndGet();
        Context.current().addListener(ended -> watchers.decrementAndGet(), Runnable::run);
        stream.add(response);
    }

    @Override
    public void close() {
        page.close();
        scanner.shutdownNow();
        peers.forEach(Peer::close);
        servers.forEach(Server::shutdownNow);
    }

    private final class Tracking extends TrackingGatewayGrpc.TrackingGatewayImplBase {
        @Override
        public void watchThinnedVolumes(WatchRequest request, StreamObserver<TrackedVolume> response) {
            watch(volumes, response);
        }
    }

    private final class Segmentation extends SegmentationGrpc.SegmentationImplBase {
        @Override
        public void watchSurfaces(WatchRequest request, StreamObserver<BoneSurface> response) {
            watch(surfaces, response);
        }
    }

    private final class Registration extends RegistrationGrpc.RegistrationImplBase {
        @Override
        public void watchMeasurements(WatchRequest request, StreamObserver<Measurement> response) {
            watch(measurements, response);
        }

        @Override
        public void search(SearchRequest request, StreamObserver<SearchReply> response) {
            calls.add("register");
            Calls.answer(response, SearchReply::getDefaultInstance);
        }
    }

    private final class Robot extends RobotGatewayGrpc.RobotGatewayImplBase {
        @Override
        public void getStatus(RobotStatusRequest request, StreamObserver<RobotStatus> response) {
            var robot = RobotStatus.newBuilder().setForceLimitN(50);
            robot.getDrillArmBuilder().addJointsRad(0).setForceN(12.5);
            Calls.answer(response, robot::build);
        }

        @Override
        public void hold(RobotHoldRequest request, StreamObserver<RobotStatus> response) {
            calls.add("robot hold");
            Calls.answer(response, RobotStatus::getDefaultInstance);
        }
    }

    private final class Estimator extends EstimatorMpcGrpc.EstimatorMpcImplBase {
        @Override
        public void watchStatus(WatchRequest request, StreamObserver<ProcedureStatus> response) {
            watch(statuses, response);
        }

        @Override
        public void start(StartRequest request, StreamObserver<ProcedureStatus> response) {
            obey("start", status.toBuilder().setState(ProcedureState.PROCEDURE_STATE_DRILLING), response);
        }

        @Override
        public void hold(HoldRequest request, StreamObserver<ProcedureStatus> response) {
            var held = status.toBuilder().setState(ProcedureState.PROCEDURE_STATE_HOLD);
            obey(
                    "hold",
                    held.setReason("held by the operator")
                            .setHold(Hold.newBuilder().setLatched(true).setCause(HoldCause.HOLD_CAUSE_OPERATOR)),
                    response);
        }

        @Override
        public void resume(ResumeRequest request, StreamObserver<ProcedureStatus> response) {
            calls.add(request.getWithoutCertificate() ? "resume-without-certificate" : "resume");
            Calls.answer(response, () -> {
                throw new IllegalStateException("the marker is still hidden");
            });
        }

        @Override
        public void retract(RetractRequest request, StreamObserver<ProcedureStatus> response) {
            var back = status.toBuilder().setState(ProcedureState.PROCEDURE_STATE_RETRACT);
            obey("retract", back.setRetraction(Retraction.newBuilder().setRemainingM(0.031)), response);
        }

        private void obey(String call, ProcedureStatus.Builder next, StreamObserver<ProcedureStatus> response) {
            if (denying) {
                response.onError(Status.PERMISSION_DENIED.asException());
                return;
            }
            calls.add(call);
            if (hung) {
                return;
            }
            status = next.build();
            Calls.answer(response, () -> status);
        }
    }
}
