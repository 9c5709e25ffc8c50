package org.sonodrill.estimator;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.clock.Clock;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Caller;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Identity;
import org.sonodrill.kit.OperationMark;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.HoldRequest;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.Outage.Peer;
import org.sonodrill.v1.PhaseAnswer;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.ProcedureInput;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.ResumeRequest;
import org.sonodrill.v1.RetractRequest;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.Tick;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingStatusRequest;
import org.sonodrill.v1.WatchRequest;

/** The gRPC shell of {@link ProcedureCore}. Only the {@link OwnerThread} touches the core, the status and the clients. */
public final class EstimatorMpcService extends EstimatorMpcGrpc.EstimatorMpcImplBase implements Service {
    private static final Logger LOG = LoggerFactory.getLogger(EstimatorMpcService.class);
    private static final long ANSWER_SECONDS = 2;

    private final ServiceContext context;
    private final OwnerThread owner;
    private final ProcedureCore core;
    private final Broadcast<ProcedureStatus> statuses = new Broadcast<>();
    private final Clients clients = new Clients();
    private ProcedureStatus status = ProcedureCore.IDLE;

    /** Counts the operator's orders. What a gateway said before the last one may no longer be so. */
    private final AtomicLong orders = new AtomicLong();

    /** The procedure and its solver go by the given clock; all else by the context's. */
    public EstimatorMpcService(
            ServiceContext context,
            Clock clock,
            InetSocketAddress trackingGateway,
            InetSocketAddress registration,
            InetSocketAddress robotGateway) {
        this(context, clock, clock, trackingGateway, registration, robotGateway);
    }

    /** As the other constructor, with a clock of its own for the solver. */
    @API(status = API.Status.INTERNAL)
    public EstimatorMpcService(
            ServiceContext context,
            Clock clock,
            Clock solverClock,
            InetSocketAddress trackingGateway,
            InetSocketAddress registration,
            InetSocketAddress robotGateway) {
        this.context = context;
        owner = context.own(new OwnerThread());
        var robot = RobotGatewayGrpc.newBlockingStub(context.channelTo(robotGateway));
        var metrics = new EstimatorMetrics(context.registry());
        core = new ProcedureCore(new RemoteRobot(robot, context.clock()), clock, solverClock, event -> {
            metrics.observe(event);
            context.events().publish(entry -> entry.setProcedure(event));
        });
        var upstream = RegistrationGrpc.newStub(context.channelTo(registration));
        context.process(upstream::watchMeasurements, Measurement::getStamp, m -> !m.hasAccepted(), this::accept);
        context.repeat("watchdog", Duration.ofMillis(25), () -> owner.call(this::tick));
        var tracking = TrackingGatewayGrpc.newBlockingStub(context.channelTo(trackingGateway));
        poll(
                Peer.PEER_TRACKING_GATEWAY,
                Duration.ofMillis(100),
                () -> input().setTracking(tracking.withDeadlineAfter(ANSWER_SECONDS, SECONDS)
                        .getStatus(TrackingStatusRequest.getDefaultInstance())));
        // This also keeps the connection warm for the first command.
        poll(
                Peer.PEER_ROBOT_GATEWAY,
                Duration.ofMillis(50),
                () -> input().setArms(robot.withDeadlineAfter(ANSWER_SECONDS, SECONDS)
                        .getStatus(RobotStatusRequest.getDefaultInstance())));
        Supplier<PhaseAnswer.Builder> phase = () -> owner.call(() -> clients.answer(status));
        context.arbitrate(Identity.TRACKING_GATEWAY, trackingGateway, phase);
        context.arbitrate(Identity.REGISTRATION, registration, phase);
        context.arbitrate(Identity.ROBOT_GATEWAY, robotGateway, phase);
    }

    @Override
    public boolean isReady() {
        return context.frames().isFlowing();
    }

    @Override
    public void prepare(ProcedureSetup setup, StreamObserver<PrepareReply> response) {
        Calls.answer(response, () -> {
            order(input().setPrepare(setup));
            return PrepareReply.getDefaultInstance();
        });
    }

    @Override
    public void start(StartRequest request, StreamObserver<ProcedureStatus> response) {
        Calls.answer(response, () -> order(input().setStart(request)));
    }

    @Override
    public void hold(HoldRequest request, StreamObserver<ProcedureStatus> response) {
        Calls.answer(response, () -> order(input().setHold(request)));
    }

    @Override
    public void resume(ResumeRequest request, StreamObserver<ProcedureStatus> response) {
        Calls.answer(response, () -> order(input().setResume(request)));
    }

    @Override
    public void retract(RetractRequest request, StreamObserver<ProcedureStatus> response) {
        Calls.answer(response, () -> order(input().setRetract(request)));
    }

    @Override
    public void abort(AbortRequest request, StreamObserver<ProcedureStatus> response) {
        String reason = request.getReason().isBlank() ? "stopped by the operator" : request.getReason();
        Calls.answer(response, () -> order(input().setAbort(request.toBuilder().setReason(reason))));
    }

    @Override
    public void watchStatus(WatchRequest request, StreamObserver<ProcedureStatus> response) {
        Caller caller = Caller.current();
        owner.call(() -> {
            statuses.add(response, status);
            clients.addWatcher(caller, ((ServerCallStreamObserver<?>) response)::isCancelled);
            return status;
        });
    }

    private ProcedureStatus tick() {
        if (clients.lastOperatorHasLeft()) {
            apply(input().setOutage(Outages.of(Peer.PEER_OPERATOR)));
        }
        return apply(input().setTick(Tick.getDefaultInstance()));
    }

    private void accept(Measurement measurement) {
        boolean prepared =
                !owner.call(() -> apply(input().setMeasurement(measurement))).equals(ProcedureCore.IDLE);
        if (prepared && context.frames().isFresh(measurement.getStamp()) && measurement.hasAccepted()) {
            context.frames().passed(measurement.getStamp());
        }
    }

    private void poll(Peer gateway, Duration pause, Supplier<ProcedureInput.Builder> ask) {
        context.repeat(Outages.nameOf(gateway), pause, () -> {
            long ordersBefore = orders.get();
            ProcedureInput.Builder news;
            try {
                news = ask.get();
            } catch (StatusRuntimeException e) {
                // A late answer says nothing; the frames' own deadlines cover a slow gateway.
                if (e.getStatus().getCode() != Status.Code.UNAVAILABLE) {
                    return;
                }
                news = input().setOutage(Outages.of(gateway));
            }
            tell(news, ordersBefore);
        });
    }

    private void tell(ProcedureInput.Builder news, long ordersBefore) {
        owner.call(() -> orders.get() == ordersBefore ? apply(news) : status);
    }

    private ProcedureStatus order(ProcedureInput.Builder input) {
        Caller caller = Caller.current();
        return owner.call(() -> {
            clients.check(caller, input.build(), status);
            OperationMark.check(input.getPrepare().getName());
            try {
                ProcedureStatus next = apply(input);
                clients.onOrder(caller, input.build());
                return next;
            } finally {
                orders.incrementAndGet();
            }
        });
    }

    private ProcedureStatus apply(ProcedureInput.Builder input) {
        ProcedureStatus next = core.apply(input.build());
        if (input.hasPrepare()) {
            context.operation().set(input.getPrepare().getName());
        }
        if (next.getState() != status.getState()
                || next.getHold().getCause() != status.getHold().getCause()) {
            LOG.info("{} {}", next.getState(), next.getReason());
        }
        if (next.hasStep() || input.hasPrepare() || !next.equals(status)) {
            statuses.publish(next);
        }
        // A step is told once.
        status = next.toBuilder().clearStep().build();
        return next;
    }

    private static ProcedureInput.Builder input() {
        return ProcedureInput.newBuilder();
    }
}
