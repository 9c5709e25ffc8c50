package org.sonodrill.operation.bench;

import static org.sonodrill.operation.wiring.Endpoint.ROBOT_GATEWAY;
import static org.sonodrill.operation.wiring.Endpoint.TRACKING_GATEWAY;

import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Subscription;
import org.sonodrill.operation.rig.Confirmation;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.run.RigRun;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Services;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.TrackingStatusRequest;

/** A rig's devices, through the two gateways. robot-gateway is started only once a step asks for an arm. */
public final class LiveBench implements BenchDevices, AutoCloseable {
    private static final Duration CALL_LIMIT = Duration.ofSeconds(15);
    private static final double POLL_SECONDS = 0.025;

    private final LiveClock clock;
    private final Site site;
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final Channel tracking;
    private @Nullable Channel robot;

    public LiveBench(Rig rig, LiveClock clock) {
        this(Site.ownForRealArms(
                new Services(
                        RigRun.place(rig, Addresses.anyFreePorts()),
                        rig.dialect(),
                        () -> {
                            throw new IllegalStateException("a calibration segments nothing");
                        },
                        clock),
                clock.rate()));
    }

    /** Uses a site's gateways, and closes the site in the end. */
    public LiveBench(Site site) {
        this.site = site;
        clock = site.clock();
        closers.push(site::close);
        tracking = start(TRACKING_GATEWAY);
    }

    private Channel start(Endpoint service) {
        site.restart(service);
        Peer peer = site.connect(service);
        closers.push(peer::close);
        return peer.channel();
    }

    /** Returns a guide whose questions are answered as an operation's are. */
    public Guide guide(Confirmation confirmation, Consumer<String> say) {
        return new Guide() {
            @Override
            public void say(String line) {
                say.accept(line);
            }

            @Override
            public void confirm(String instructions, String word) throws InterruptedException {
                Confirmation.Question question = confirmation.ask("the step", instructions, word);
                while (!question.isConfirmed()) {
                    if (question.refusal().isPresent()) {
                        throw new Rejection(question.refusal().get());
                    }
                    sleep(POLL_SECONDS);
                }
            }
        };
    }

    @Override
    public long nowNanos() {
        return clock.nowNanos();
    }

    @Override
    public void sleepUntil(long instantNanos) throws InterruptedException {
        clock.sleepUntil(instantNanos);
    }

    @Override
    public void track(TrackingSetup setup, Readings readings) {
        var unused = trackingCall().prepare(setup);
        closers.push(Subscription.to(TrackingGatewayGrpc.newStub(tracking)::watchMarkers, readings::onMarker)::close);
    }

    @Override
    public void watchVolumes(Readings readings) {
        closers.push(Subscription.to(TrackingGatewayGrpc.newStub(tracking)::watchVolumes, readings::onVolume)::close);
    }

    @Override
    public String trackingProblem() {
        return trackingCall()
                .getStatus(TrackingStatusRequest.getDefaultInstance())
                .getProblem();
    }

    private TrackingGatewayGrpc.TrackingGatewayBlockingStub trackingCall() {
        return TrackingGatewayGrpc.newBlockingStub(tracking)
                .withWaitForReady()
                .withDeadlineAfter(CALL_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void prepare(RobotSetup setup) {
        if (robot == null) {
            robot = start(ROBOT_GATEWAY);
        }
        var unused = call(stub -> stub.withWaitForReady().prepare(setup));
    }

    @Override
    public RobotStatus arms() {
        return call(stub -> stub.getStatus(RobotStatusRequest.getDefaultInstance()));
    }

    @Override
    public CommandReply command(ArmTarget target) {
        return call(stub -> stub.command(target));
    }

    @Override
    public void release(Lease lease) {
        var unused = call(stub -> stub.release(lease));
    }

    private <T> T call(Function<RobotGatewayGrpc.RobotGatewayBlockingStub, T> request) {
        try {
            return request.apply(RobotGatewayGrpc.newBlockingStub(Objects.requireNonNull(robot))
                    .withDeadlineAfter(CALL_LIMIT.toMillis(), TimeUnit.MILLISECONDS));
        } catch (StatusRuntimeException e) {
            throw new Rejection("robot-gateway has failed: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }
}
