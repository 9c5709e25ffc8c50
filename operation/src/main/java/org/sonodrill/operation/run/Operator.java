package org.sonodrill.operation.run;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.sonodrill.operation.wiring.Endpoint.ESTIMATOR_MPC;
import static org.sonodrill.operation.wiring.Endpoint.REGISTRATION;
import static org.sonodrill.operation.wiring.Endpoint.ROBOT_GATEWAY;
import static org.sonodrill.operation.wiring.Endpoint.SEGMENTATION;
import static org.sonodrill.operation.wiring.Endpoint.TRACKING_GATEWAY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_IDLE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_RETRACT;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_STOPPED;

import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.AbstractStub;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Subscription;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.planning.Case;
import org.sonodrill.study.report.Sample;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.ReasonKind;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RetractRequest;
import org.sonodrill.v1.Retraction;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.WatchRequest;

/**
 * Takes a site's services through one operation, by their public API alone, whether the devices are real or simulated.
 * Call {@link #prepare}, {@link #conduct} and {@link #linger} in turn. Closing it stops a drill that is still moving.
 */
@API(status = API.Status.INTERNAL)
public final class Operator implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(25);
    private static final Duration READY_TIMEOUT = Duration.ofSeconds(45);

    /** A procedure with no frames has nothing new to say, so after this long it is asked. */
    private static final Duration QUIET = Duration.ofMillis(500);

    private static final long CALL_SECONDS = 60;
    private static final long ANSWER_SECONDS = 10;
    private static final long STOP_SECONDS = 2;

    private final Connections services;
    private final LiveClock clock;
    private final Supervision supervision;
    private final Deque<Runnable> leavings = new ArrayDeque<>();
    private Consumer<ProcedureStatus> listener = status -> {};
    private volatile ProcedureStatus latest = ProcedureStatus.getDefaultInstance();
    private volatile @Nullable ProcedureStatus ending;
    private volatile long lastHeardNanos;
    private volatile boolean started;
    private volatile boolean controllerLost;
    private boolean prepared;
    private boolean sampled;
    private @Nullable Sample sample;

    /** Starts the site's own services, if it has any, and connects. */
    public Operator(Site site, Supervision supervision) {
        site.start();
        services = new Connections(
                site.addresses(),
                site.credentials(),
                supervision.dryRun().isPresent() ? List.of(new NoMotion()) : List.of());
        clock = site.clock();
        this.supervision = supervision;
    }

    /** Lets the attendants join, and sets the services up. Nothing moves. Throws BadInputException if one refuses. */
    public Session prepare(Case plan, Setups given) throws InterruptedException {
        services.await();
        Setups setups =
                given.under(supervision.isAttended(), supervision.abandons()).named(Instant.now());
        var session = new Session(plan, setups, services.all(), clock);
        if (supervision.abandons()) {
            var unused = abortProcedure("abandoned for another operation");
        }
        for (Attendant attendant : supervision.attendants()) {
            attendant.join(session);
            leavings.push(attendant::leave);
        }
        // estimator-mpc goes first: it refuses while another operation is under way, which is then left undisturbed.
        services.require(ESTIMATOR_MPC, to -> estimator(CALL_SECONDS).prepare(setups.procedure()));
        prepared = true;
        services.require(
                ROBOT_GATEWAY,
                to -> limited(RobotGatewayGrpc.newBlockingStub(to)).prepare(setups.robot()));
        services.require(
                REGISTRATION,
                to -> limited(RegistrationGrpc.newBlockingStub(to)).prepare(setups.registration()));
        services.require(
                TRACKING_GATEWAY,
                to -> limited(TrackingGatewayGrpc.newBlockingStub(to)).prepare(setups.tracking()));
        return session;
    }

    /**
     * Starts the drill once the procedure is ready, unless a person is to, and returns the status that ends it.
     *
     * @param statuses is told each status, those of the way out too, on a gRPC thread
     * @param check runs every few milliseconds, and may throw
     */
    public ProcedureStatus conduct(Consumer<ProcedureStatus> statuses, Runnable check) throws InterruptedException {
        listener = statuses;
        supervision.clear();
        lastHeardNanos = clock.nowNanos();
        long giveUpNanos = lastHeardNanos + READY_TIMEOUT.toNanos();
        var subscription =
                Subscription.to(EstimatorMpcGrpc.newStub(services.to(ESTIMATOR_MPC))::watchStatus, this::onStatus);
        leavings.push(subscription::close);
        while (true) {
            pause(check);
            ProcedureStatus end = ending;
            if (end != null) {
                return end;
            }
            Optional<String> stop = supervision.stopReason();
            if (stop.isPresent()) {
                abort(stop.get());
            } else if (HandSweeps.isUnderWay(latest)) {
                giveUpNanos = clock.nowNanos() + READY_TIMEOUT.toNanos();
            } else if (!started) {
                startIfReady(giveUpNanos);
            }
        }
    }

    /**
     * Sees the drill out. A person gives the word, or gives up; with nobody there, the drill is retracted after the goal,
     * and stays where it is after an abort.
     */
    public void linger(Runnable check) throws InterruptedException {
        boolean byAPerson = supervision.isAttended() && !latest.getRefused();
        boolean isDue = latest.getState() == PROCEDURE_STATE_DONE && !controllerLost && !latest.hasRetraction();
        if (!byAPerson && !(isDue ? supervision.stopReason().isEmpty() && retract() : latest.hasRetraction())) {
            return;
        }
        while (started && !controllerLost && latest.getRetraction().getState() != RETRACTION_STATE_FINISHED) {
            Optional<String> stop = supervision.stopReason();
            if (stop.isPresent()) {
                if (latest.getState() == PROCEDURE_STATE_RETRACT) {
                    abort(stop.get());
                }
                return;
            }
            // Whoever holds a retraction is there to resume it.
            Retraction retraction = latest.getRetraction();
            if (!byAPerson
                    && retraction.getState() == RETRACTION_STATE_STOPPED
                    && retraction.getStopKind() != ReasonKind.REASON_KIND_OPERATOR) {
                return;
            }
            pause(check);
        }
    }

    private boolean retract() {
        try {
            var unused = estimator(ANSWER_SECONDS).retract(RetractRequest.getDefaultInstance());
            return true;
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() != Status.Code.FAILED_PRECONDITION) {
                loseController(services.describe(ESTIMATOR_MPC) + " has stopped answering");
                return false;
            }
            ProcedureStatus now = statusNow().orElse(latest);
            if (!now.hasRetraction()) {
                account(Accounts.ofFailedRetraction(
                        now, String.valueOf(e.getStatus().getDescription())));
            }
            // Otherwise the operator's page was quicker.
            return now.hasRetraction();
        }
    }

    private synchronized void account(ProcedureStatus status) {
        tell(status);
    }

    /** Returns one frame as three stages saw it, if one came through before the start. */
    public Optional<Sample> sample() {
        return Optional.ofNullable(sample);
    }

    private void startIfReady(long giveUpNanos) throws InterruptedException {
        if (latest.getState() == PROCEDURE_STATE_READY) {
            takeSample();
            Optional<DryRun> dry = supervision.dryRun();
            if (dry.isPresent()) {
                if (dry.get().onReady(clock.nowNanos()) && !supervision.isAttended()) {
                    supervision.stop(DryRun.END);
                }
            } else if (supervision.mayStart()) {
                tryToStart();
            }
        } else if (!supervision.waitsForAPerson() && clock.nowNanos() > giveUpNanos) {
            String reason = latest.getReason();
            takeSample();
            abort("not ready after " + READY_TIMEOUT.toSeconds() + " s: " + reason);
        }
    }

    /** Copying volumes costs time, so this is done once, before the drill moves. */
    private void takeSample() throws InterruptedException {
        if (!sampled) {
            sampled = true;
            sample = FrameCatcher.catchOne(
                            TrackingGatewayGrpc.newStub(services.to(TRACKING_GATEWAY)),
                            SegmentationGrpc.newStub(services.to(SEGMENTATION)),
                            RegistrationGrpc.newStub(services.to(REGISTRATION)),
                            clock)
                    .orElse(null);
        }
    }

    private void tryToStart() {
        try {
            var unused = estimator(CALL_SECONDS).start(StartRequest.getDefaultInstance());
            started = true;
        } catch (StatusRuntimeException e) {
            // A missed frame has made it wait again. After any other error, nobody knows whether it has started.
            if (e.getStatus().getCode() != Status.Code.FAILED_PRECONDITION) {
                started = true;
                abort(services.describe(ESTIMATOR_MPC) + " did not answer the start");
            }
        }
    }

    private void pause(Runnable check) throws InterruptedException {
        clock.sleepUntil(clock.nowNanos() + POLL.toNanos());
        check.run();
        if (latest.getState() == PROCEDURE_STATE_IDLE) {
            loseController(services.describe(ESTIMATOR_MPC) + " has restarted, and has forgotten the operation");
        } else if (clock.nowNanos() - lastHeardNanos > QUIET.toNanos()
                && statusNow().isEmpty()) {
            loseController(services.describe(ESTIMATOR_MPC) + " has stopped answering");
        }
    }

    /** A new watcher is sent the status by the procedure's own thread, which shows that it is not stuck. */
    private Optional<ProcedureStatus> statusNow() {
        try (Context.CancellableContext call = Context.current().withCancellation()) {
            Context before = call.attach();
            try {
                ProcedureStatus status = estimator(ANSWER_SECONDS)
                        .watchStatus(WatchRequest.getDefaultInstance())
                        .next();
                lastHeardNanos = clock.nowNanos();
                return Optional.of(status);
            } finally {
                call.detach(before);
            }
        } catch (StatusRuntimeException e) {
            return Optional.empty();
        }
    }

    private void abort(String reason) {
        abortProcedure(reason).ifPresentOrElse(this::onStatus, () -> loseController(reason));
    }

    private Optional<ProcedureStatus> abortProcedure(String reason) {
        try {
            return Optional.of(estimator(STOP_SECONDS)
                    .abort(AbortRequest.newBuilder().setReason(reason).build()));
        } catch (StatusRuntimeException unreachableOrUnprepared) {
            return Optional.empty();
        }
    }

    /** The controller may be out of this process's reach and still steering, so the arm is told directly. */
    private void loseController(String reason) {
        controllerLost = true;
        supervision.dryRun().ifPresent(dry -> dry.onFault(reason));
        try {
            var unused = RobotGatewayGrpc.newBlockingStub(services.to(ROBOT_GATEWAY))
                    .withDeadlineAfter(STOP_SECONDS, SECONDS)
                    .hold(RobotHoldRequest.newBuilder().setReason(reason).build());
            end(reason);
        } catch (StatusRuntimeException e) {
            end(reason + ", and " + services.describe(ROBOT_GATEWAY) + " could not be told to hold");
        }
    }

    private synchronized void end(String reason) {
        tell(Accounts.ofLostController(latest, reason).toBuilder()
                .setRefused(!started)
                .build());
    }

    private synchronized void onStatus(ProcedureStatus status) {
        lastHeardNanos = clock.nowNanos();
        switch (status.getState()) {
            // What had been counted before the restart stays.
            case PROCEDURE_STATE_IDLE ->
                latest = latest.toBuilder().setState(PROCEDURE_STATE_IDLE).build();
            case PROCEDURE_STATE_REGISTERING, PROCEDURE_STATE_READY -> tell(status);
            default -> {
                started |= !status.getRefused();
                tell(status.getState() == PROCEDURE_STATE_ABORTED ? withLostServices(status) : status);
            }
        }
    }

    /** The procedure sees only that frames have stopped. From here one can see which service is gone. */
    private ProcedureStatus withLostServices(ProcedureStatus status) {
        List<String> lost = services.lost();
        return lost.isEmpty()
                ? status
                : status.toBuilder()
                        .setReason(status.getReason() + "; no connection to " + String.join(" or ", lost))
                        .build();
    }

    private void tell(ProcedureStatus status) {
        latest = status;
        listener.accept(status);
        if (ending == null
                && (status.getState() == PROCEDURE_STATE_DONE || status.getState() == PROCEDURE_STATE_ABORTED)) {
            ending = status;
        }
        supervision.tell(status);
    }

    private EstimatorMpcGrpc.EstimatorMpcBlockingStub estimator(long seconds) {
        return EstimatorMpcGrpc.newBlockingStub(services.to(ESTIMATOR_MPC)).withDeadlineAfter(seconds, SECONDS);
    }

    private static <S extends AbstractStub<S>> S limited(S stub) {
        return stub.withDeadlineAfter(CALL_SECONDS, SECONDS);
    }

    @Override
    public void close() {
        // A pending interrupt would cancel the very call that stops the drill.
        boolean interrupted = Thread.interrupted();
        try (services) {
            if (prepared && !controllerLost && (ending == null || latest.getState() == PROCEDURE_STATE_RETRACT)) {
                abort(supervision.stopReason().orElse("the program that started the operation has stopped"));
            }
            leavings.forEach(Runnable::run);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
