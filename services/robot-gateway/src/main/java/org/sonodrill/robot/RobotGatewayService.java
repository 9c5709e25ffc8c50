package org.sonodrill.robot;

import io.grpc.stub.StreamObserver;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.kit.Subscription;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;

/** The gRPC and UDP shell of {@link RobotCore}. */
public final class RobotGatewayService extends RobotGatewayGrpc.RobotGatewayImplBase implements Service {
    private static final int WARM_UP_CYCLES = 400;
    private static final String LOOPBACK = InetAddress.getLoopbackAddress().getHostAddress();

    private final ServiceContext context;
    private final RobotCore core;
    private final RobotMetrics metrics;
    private final FriPort drillPort;
    private final FriPort probePort;

    /** Listens for two controllers on this host's loopback address. */
    public RobotGatewayService(
            ServiceContext context,
            Dialect dialect,
            InetSocketAddress drillArmListen,
            InetSocketAddress probeArmListen,
            InetSocketAddress trackingGateway) {
        this(context, dialect, drillArmListen, LOOPBACK, probeArmListen, LOOPBACK, trackingGateway);
    }

    /**
     * Listens for both arms' controllers; port 0 picks a free one. Throws BadInputException if one is in use. A peer is
     * the address or name of the only host whose datagrams are taken. A name need not resolve yet.
     */
    public RobotGatewayService(
            ServiceContext context,
            Dialect dialect,
            InetSocketAddress drillArmListen,
            String drillArmPeer,
            InetSocketAddress probeArmListen,
            String probeArmPeer,
            InetSocketAddress trackingGateway) {
        this.context = context;
        new JitWarmUp(dialect).run(WARM_UP_CYCLES);
        core = new RobotCore(dialect, context.clock());
        metrics = new RobotMetrics(core, context.clock(), context.registry());
        drillPort = listen(Arm.ARM_DRILL, drillArmListen, drillArmPeer);
        probePort = listen(Arm.ARM_PROBE, probeArmListen, probeArmPeer);
        metrics.countStrangers(arm -> portOf(arm).strangers());
        var tracking = TrackingGatewayGrpc.newStub(context.channelTo(trackingGateway));
        context.own(Subscription.to(tracking::watchWrench, core::onWrench));
    }

    private FriPort listen(Arm arm, InetSocketAddress address, String host) {
        String name = RobotMetrics.nameOf(arm);
        FriPeer peer = context.own(new FriPeer(
                name,
                host,
                InetAddress::getAllByName,
                () -> core.stateOf(arm).isSilent(context.clock().nowNanos())));
        return context.own(new FriPort(
                name,
                address,
                peer,
                context.clock(),
                (monitoring, reply) -> core.answer(arm, monitoring, reply),
                metrics.repliesOf(arm)::record));
    }

    /** Returns where an arm's controller must send its datagrams. */
    public InetSocketAddress addressOf(Arm arm) {
        return portOf(arm).address();
    }

    private FriPort portOf(Arm arm) {
        return switch (arm) {
            case ARM_DRILL -> drillPort;
            case ARM_PROBE -> probePort;
            default -> throw new IllegalArgumentException("there is no arm " + arm);
        };
    }

    /** It does not wait for Prepare, which a client may send only to a ready service. */
    @Override
    public boolean isReady() {
        return RobotMetrics.ARMS.stream()
                .filter(core::uses)
                .allMatch(arm -> core.stateOf(arm).isCommandable(context.clock().nowNanos()));
    }

    @Override
    public void prepare(RobotSetup setup, StreamObserver<PrepareReply> response) {
        context.prepare(response, () -> core.prepare(setup));
    }

    @Override
    public void command(ArmTarget target, StreamObserver<CommandReply> response) {
        Calls.answer(response, () -> {
            Optional<Refusal> refusal = core.submit(target);
            refusal.ifPresent(metrics::count);
            if (context.frames().isFresh(target.getStamp()) && refusal.isEmpty()) {
                context.frames().passed(target.getStamp());
            }
            return RobotCore.replyOf(refusal);
        });
    }

    @Override
    public void hold(RobotHoldRequest request, StreamObserver<RobotStatus> response) {
        Calls.answer(response, () -> core.hold(request));
    }

    @Override
    public void resume(Lease lease, StreamObserver<CommandReply> response) {
        Calls.answer(response, () -> core.resume(lease));
    }

    @Override
    public void release(Lease lease, StreamObserver<CommandReply> response) {
        Calls.answer(response, () -> core.release(lease));
    }

    @Override
    public void getStatus(RobotStatusRequest request, StreamObserver<RobotStatus> response) {
        Calls.answer(response, core::status);
    }
}
