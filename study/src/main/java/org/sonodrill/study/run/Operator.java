package org.sonodrill.study.run;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.sonodrill.study.run.Endpoint.ESTIMATOR_MPC;
import static org.sonodrill.study.run.Endpoint.REGISTRATION;
import static org.sonodrill.study.run.Endpoint.ROBOT_GATEWAY;
import static org.sonodrill.study.run.Endpoint.SEGMENTATION;
import static org.sonodrill.study.run.Endpoint.TRACKING_GATEWAY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.stub.AbstractStub;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Subscription;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;

/** Takes running services through one operation, by their public API alone. */
final class Operator implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(25);
    private static final Duration PATIENCE = Duration.ofSeconds(45);

    /** Longer than the procedure holds before it aborts, which it would report. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(10);

    private static final long CONNECT_SECONDS = 10;
    private static final long CALL_SECONDS = 60;

    private final Addresses addresses;
    private final LiveClock clock;
    private final Journal journal;
    private final Map<Endpoint, Peer> peers = new EnumMap<>(Endpoint.class);
    private volatile long lastHeardNanos;
    private boolean started;

    Operator(Addresses addresses, Credentials credentials, LiveClock clock, Journal journal) {
        this.addresses = addresses;
        this.clock = clock;
        this.journal = journal;
        Endpoint.SERVICES.forEach(
                service -> peers.put(service, new Peer(addresses.of(service), service.identity(), credentials)));
    }

    /** estimator-mpc goes first: it refuses while another operation is under way, which is then left undisturbed. */
    void prepare(Setups setups) {
        for (Endpoint service : Endpoint.SERVICES) {
            call(service, Operator::awaitAnswer);
        }
        call(ESTIMATOR_MPC, channel -> estimator().prepare(setups.procedure()));
        call(
                ROBOT_GATEWAY,
                channel -> limited(RobotGatewayGrpc.newBlockingStub(channel)).prepare(setups.robot()));
        call(
                REGISTRATION,
                channel -> limited(RegistrationGrpc.newBlockingStub(channel)).prepare(setups.registration()));
        call(
                TRACKING_GATEWAY,
                channel -> limited(TrackingGatewayGrpc.newBlockingStub(channel)).prepare(setups.tracking()));
    }

    /** Starts the drill once the procedure is ready, and returns when it has ended. The check may throw. */
    void conduct(Runnable check) throws InterruptedException {
        lastHeardNanos = clock.nowNanos();
        try (var unused = Subscription.to(EstimatorMpcGrpc.newStub(channel(ESTIMATOR_MPC))::watchStatus, this::hear)) {
            startWhenReady(check);
            while (!journal.hasEnded()) {
                pause(check);
                if (clock.nowNanos() - lastHeardNanos > LONGEST_SILENCE.toNanos()) {
                    abort(addresses.describe(ESTIMATOR_MPC) + " has fallen silent");
                }
            }
        } finally {
            if (!journal.hasEnded()) {
                abort("the program that started the operation has stopped");
            }
        }
    }

    private void startWhenReady(Runnable check) throws InterruptedException {
        long giveUpNanos = clock.nowNanos() + PATIENCE.toNanos();
        while (!started && !journal.hasEnded()) {
            pause(check);
            if (journal.latest().getState() == PROCEDURE_STATE_READY) {
                takeSample();
                tryToStart();
            } else if (clock.nowNanos() > giveUpNanos) {
                String reason = journal.latest().getReason();
                takeSample();
                abort("not ready after " + PATIENCE.toSeconds() + " s: " + reason);
            }
        }
    }

    /** Copying volumes costs time, so this is done before the drill moves. */
    private void takeSample() throws InterruptedException {
        FrameCatcher.catchOne(
                        TrackingGatewayGrpc.newStub(channel(TRACKING_GATEWAY)),
                        SegmentationGrpc.newStub(channel(SEGMENTATION)),
                        RegistrationGrpc.newStub(channel(REGISTRATION)),
                        clock)
                .ifPresent(journal::keep);
    }

    private void tryToStart() {
        try {
            var unused = estimator().start(StartRequest.getDefaultInstance());
            started = true;
        } catch (StatusRuntimeException e) {
            // A missed frame has made it wait again. After any other error, nobody knows whether it has started.
            if (e.getStatus().getCode() != Status.Code.FAILED_PRECONDITION) {
                abort(addresses.describe(ESTIMATOR_MPC) + " did not answer the start");
            }
        }
    }

    private void abort(String reason) {
        try {
            journal.note(estimator()
                    .withDeadlineAfter(2, SECONDS)
                    .abort(AbortRequest.newBuilder().setReason(reason).build()));
        } catch (StatusRuntimeException unreachable) {
            journal.note(journal.latest().toBuilder()
                    .clearStep()
                    .setState(PROCEDURE_STATE_ABORTED)
                    .setRefused(!started)
                    .setReason(reason)
                    .build());
        }
    }

    private void hear(ProcedureStatus status) {
        lastHeardNanos = clock.nowNanos();
        journal.note(status);
    }

    private void pause(Runnable check) throws InterruptedException {
        clock.sleepUntil(clock.nowNanos() + POLL.toNanos());
        check.run();
    }

    private static void awaitAnswer(Channel channel) {
        var unused = HealthGrpc.newBlockingStub(channel)
                .withWaitForReady()
                .withDeadlineAfter(CONNECT_SECONDS, SECONDS)
                .check(HealthCheckRequest.getDefaultInstance());
    }

    private void call(Endpoint service, Consumer<Channel> call) {
        try {
            call.accept(channel(service));
        } catch (StatusRuntimeException e) {
            Status status = e.getStatus();
            throw new BadInputException(
                    switch (status.getCode()) {
                        case INVALID_ARGUMENT, FAILED_PRECONDITION ->
                            service + " refuses the operation: " + status.getDescription();
                        default ->
                            addresses.describe(service) + " does not answer (" + status.getCode()
                                    + "). Start it with 'sonodrill serve " + service + "'.";
                    },
                    e);
        }
    }

    private EstimatorMpcGrpc.EstimatorMpcBlockingStub estimator() {
        return limited(EstimatorMpcGrpc.newBlockingStub(channel(ESTIMATOR_MPC)));
    }

    private static <S extends AbstractStub<S>> S limited(S stub) {
        return stub.withDeadlineAfter(CALL_SECONDS, SECONDS);
    }

    private Channel channel(Endpoint service) {
        return Objects.requireNonNull(peers.get(service)).channel();
    }

    @Override
    public void close() {
        peers.values().forEach(Peer::close);
    }
}
