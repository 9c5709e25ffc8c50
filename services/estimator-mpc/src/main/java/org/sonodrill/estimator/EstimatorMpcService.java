package org.sonodrill.estimator;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.prometheus.metrics.core.metrics.Counter;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.WatchRequest;

/** The gRPC shell of {@link Procedure}. Its monitor guards the procedure and the status. */
public final class EstimatorMpcService extends EstimatorMpcGrpc.EstimatorMpcImplBase implements Service {
    private static final Logger LOG = LoggerFactory.getLogger(EstimatorMpcService.class);

    private final ServiceContext context;
    private final RobotGatewayGrpc.RobotGatewayBlockingStub robot;
    private final Broadcast<ProcedureStatus> statuses = new Broadcast<>();
    private final Counter fallbacks;
    private @Nullable Procedure procedure;
    private ProcedureStatus status = ProcedureStatus.newBuilder()
            .setState(ProcedureState.PROCEDURE_STATE_IDLE)
            .build();

    public EstimatorMpcService(ServiceContext context, InetSocketAddress registration, InetSocketAddress robotGateway) {
        this.context = context;
        robot = RobotGatewayGrpc.newBlockingStub(context.channelTo(robotGateway));
        fallbacks = Counter.builder()
                .name("sonodrill_solver_fallbacks_total")
                .help("Steps in which the solver's answer was not used.")
                .register(context.registry());
        var upstream = RegistrationGrpc.newStub(context.channelTo(registration));
        context.process(upstream::watchMeasurements, Measurement::getStamp, m -> !m.hasAccepted(), this::accept);
        context.repeat("watchdog", Duration.ofMillis(25), this::tick);
        // This also keeps the connection warm for the first command.
        context.repeat("arms", Duration.ofMillis(100), this::askArms);
    }

    @Override
    public boolean isReady() {
        return context.frames().isFlowing();
    }

    @Override
    public synchronized void prepare(ProcedureSetup setup, StreamObserver<PrepareReply> response) {
        Calls.answer(response, () -> {
            if (procedure != null && procedure.isUnderWay()) {
                throw new IllegalStateException("an operation is under way; abort it first");
            }
            procedure = new Procedure(setup, this::command, context.clock());
            publish(procedure.tick());
            return PrepareReply.getDefaultInstance();
        });
    }

    @Override
    public synchronized void start(StartRequest request, StreamObserver<ProcedureStatus> response) {
        Calls.answer(response, () -> publish(prepared().start()));
    }

    @Override
    public synchronized void abort(AbortRequest request, StreamObserver<ProcedureStatus> response) {
        String reason = request.getReason().isBlank() ? "stopped by the operator" : request.getReason();
        Calls.answer(response, () -> publish(prepared().abort(reason)));
    }

    @Override
    public synchronized void watchStatus(WatchRequest request, StreamObserver<ProcedureStatus> response) {
        statuses.add(response, status);
    }

    private Procedure prepared() {
        if (procedure == null) {
            throw new IllegalStateException("no operation has been prepared");
        }
        return procedure;
    }

    private synchronized void accept(Measurement measurement) {
        if (procedure == null) {
            return;
        }
        if (publish(procedure.accept(measurement)).getStep().getFallback()) {
            fallbacks.inc();
        }
        if (context.frames().isFresh(measurement.getStamp()) && measurement.hasAccepted()) {
            context.frames().passed(measurement.getStamp());
        }
    }

    private synchronized void tick() {
        if (procedure != null) {
            ProcedureStatus now = procedure.tick();
            if (now.getState() != status.getState() || !now.getReason().equals(status.getReason())) {
                publish(now);
            }
        }
    }

    private void askArms() {
        try {
            observe(robot.withDeadlineAfter(2, SECONDS).getStatus(RobotStatusRequest.getDefaultInstance()));
        } catch (StatusRuntimeException e) {
            // A late answer says nothing about the arms; the commands' own deadlines cover a slow gateway.
            if (e.getStatus().getCode() == Status.Code.UNAVAILABLE) {
                RobotStatus.Builder lost = RobotStatus.newBuilder();
                lost.getDrillArmBuilder().setReason("robot-gateway cannot be reached");
                observe(lost.build());
            }
        }
    }

    private synchronized void observe(RobotStatus arms) {
        if (procedure != null) {
            procedure.observe(arms);
        }
    }

    private Optional<CommandReply> command(ArmTarget target) {
        long leftNanos = context.clock().realNanosUntil(target.getStamp().getDeadlineNs());
        try {
            return Optional.of(robot.withDeadlineAfter(leftNanos, NANOSECONDS).command(target));
        } catch (StatusRuntimeException e) {
            LOG.debug("no answer to a target: {}", e.getStatus());
            return Optional.empty();
        }
    }

    private ProcedureStatus publish(ProcedureStatus next) {
        if (next.getState() != status.getState()) {
            LOG.info("{} {}", next.getState(), next.getReason());
        }
        status = next;
        statuses.publish(next);
        return next;
    }
}
