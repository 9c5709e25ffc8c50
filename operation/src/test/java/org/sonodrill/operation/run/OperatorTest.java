package org.sonodrill.operation.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_IDLE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;

import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Credentials;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.Retraction;
import org.sonodrill.v1.RetractionState;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.WatchRequest;

/** The operator against scripted services on real sockets. Each script runs between its polls. */
@Timeout(120)
class OperatorTest {
    private static final Setups SETUPS = new Setups(
            TrackingSetup.getDefaultInstance(),
            RegistrationSetup.getDefaultInstance(),
            ProcedureSetup.getDefaultInstance(),
            RobotSetup.getDefaultInstance());

    private final Addresses addresses = Addresses.anyFreePorts();
    private final Map<Endpoint, Server> servers = new EnumMap<>(Endpoint.class);
    private final List<String> calls = new CopyOnWriteArrayList<>();
    private final Estimator estimator = new Estimator();
    private final Supervision supervision = new Supervision(status -> {});
    private int polls;

    @BeforeEach
    void serve() throws IOException {
        serve(Endpoint.ESTIMATOR_MPC, estimator);
        serve(Endpoint.ROBOT_GATEWAY, new Robot());
        serve(Endpoint.SEGMENTATION, new SegmentationGrpc.SegmentationImplBase() {});
        serve(Endpoint.REGISTRATION, new RegistrationGrpc.RegistrationImplBase() {
            @Override
            public void prepare(RegistrationSetup setup, StreamObserver<PrepareReply> response) {
                Calls.answer(response, PrepareReply::getDefaultInstance);
            }
        });
        serve(Endpoint.TRACKING_GATEWAY, new TrackingGatewayGrpc.TrackingGatewayImplBase() {
            @Override
            public void prepare(TrackingSetup setup, StreamObserver<PrepareReply> response) {
                Calls.answer(response, PrepareReply::getDefaultInstance);
            }
        });
    }

    @AfterEach
    void stop() {
        servers.values().forEach(Server::shutdownNow);
    }

    @Test
    void aDeadControllerEndsTheRunAndTheArmIsHeld() throws InterruptedException {
        ProcedureStatus end =
                whileDrilling(() -> servers.get(Endpoint.ESTIMATOR_MPC).shutdownNow());

        assertAborted("has stopped answering", end);
        assertEquals(List.of("robot hold"), calls);
    }

    @Test
    void aRestartedControllerIsNotStartedAgain() throws InterruptedException {
        ProcedureStatus end = whileDrilling(() -> estimator.enter(PROCEDURE_STATE_IDLE, ""));

        assertAborted("has restarted", end);
        assertEquals(List.of("robot hold"), calls);
    }

    @Test
    void aRequestToStopAbortsWithItsReason() throws InterruptedException {
        assertAborted("stopped with Ctrl-C", whileDrilling(() -> supervision.stop("stopped with Ctrl-C")));
        assertEquals(List.of("abort"), calls);
    }

    @Test
    void anInterruptedOperatorStillStopsTheDrill() {
        assertThrows(InterruptedException.class, () -> whileDrilling(Thread.currentThread()::interrupt));
        assertEquals(List.of("abort"), calls);
    }

    @Test
    void aPersonsOperationWaitsForTheStartAndForTheRetraction() throws InterruptedException {
        supervision.attended(true);
        try (Operator operator = prepared(PROCEDURE_STATE_READY)) {
            ProcedureStatus end = operator.conduct(status -> {}, () -> {
                if (supervision.latest().getState() == PROCEDURE_STATE_READY && ++polls == 5) {
                    estimator.enter(PROCEDURE_STATE_DONE, "");
                }
            });
            assertEquals(PROCEDURE_STATE_DONE, end.getState());

            operator.linger(() -> estimator.publish(end.toBuilder()
                    .setRetraction(Retraction.newBuilder().setState(RetractionState.RETRACTION_STATE_FINISHED))));

            assertTrue(supervision.latest().hasRetraction());
        }
        assertEquals(List.of(), calls);
    }

    @Test
    void inADryRunNeitherTheOperatorNorAnAttendantCanStartTheDrill() throws InterruptedException {
        supervision.dry().startingWhen(() -> true);
        try (var operator = new Operator(Site.at(addresses, Credentials.NONE, new LiveClock(1)), supervision)) {
            Session session = operator.prepare(null, SETUPS);
            estimator.enter(ProcedureState.PROCEDURE_STATE_READY, "");

            var page = EstimatorMpcGrpc.newBlockingStub(session.channel(Endpoint.ESTIMATOR_MPC));
            var refusal =
                    assertThrows(StatusRuntimeException.class, () -> page.start(StartRequest.getDefaultInstance()));
            ProcedureStatus end = operator.conduct(status -> {}, () -> {});

            assertTrue(refusal.getMessage().contains("dry run"), refusal.getMessage());
            assertEquals(DryRun.END, end.getReason());
        }
        assertEquals(List.of("abort"), calls);
        // The procedure was ready, but no frame came.
        assertTrue(supervision.dryRun().orElseThrow().findings().get(0).hasFailed());
    }

    private ProcedureStatus whileDrilling(Runnable mishap) throws InterruptedException {
        try (Operator operator = prepared(PROCEDURE_STATE_DRILLING)) {
            return operator.conduct(status -> {}, () -> {
                if (supervision.latest().getState() == PROCEDURE_STATE_DRILLING && polls++ == 0) {
                    mishap.run();
                }
            });
        }
    }

    private Operator prepared(ProcedureState state) throws InterruptedException {
        var operator = new Operator(Site.at(addresses, Credentials.NONE, new LiveClock(1)), supervision);
        operator.prepare(null, SETUPS);
        estimator.enter(state, "");
        return operator;
    }

    private static void assertAborted(String words, ProcedureStatus end) {
        assertEquals(PROCEDURE_STATE_ABORTED, end.getState());
        assertFalse(end.getRefused());
        assertTrue(end.getReason().contains(words), end.getReason());
    }

    private void serve(Endpoint endpoint, BindableService service) throws IOException {
        Server server = NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                .addService(service)
                .addService(new HealthStatusManager().getHealthService())
                .build()
                .start();
        servers.put(endpoint, server);
        addresses.bound(endpoint, new InetSocketAddress(server.getPort()));
    }

    private final class Robot extends RobotGatewayGrpc.RobotGatewayImplBase {
        @Override
        public void prepare(RobotSetup setup, StreamObserver<PrepareReply> response) {
            Calls.answer(response, PrepareReply::getDefaultInstance);
        }

        @Override
        public void hold(RobotHoldRequest request, StreamObserver<RobotStatus> response) {
            calls.add("robot hold");
            Calls.answer(response, RobotStatus::getDefaultInstance);
        }
    }

    private final class Estimator extends EstimatorMpcGrpc.EstimatorMpcImplBase {
        private final Broadcast<ProcedureStatus> statuses = new Broadcast<>();
        private ProcedureStatus status;

        ProcedureStatus enter(ProcedureState state, String reason) {
            return publish(ProcedureStatus.newBuilder().setState(state).setReason(reason));
        }

        synchronized ProcedureStatus publish(ProcedureStatus.Builder next) {
            status = next.build();
            statuses.publish(status);
            return status;
        }

        @Override
        public void prepare(ProcedureSetup setup, StreamObserver<PrepareReply> response) {
            Calls.answer(response, PrepareReply::getDefaultInstance);
        }

        @Override
        public void start(StartRequest request, StreamObserver<ProcedureStatus> response) {
            calls.add("start");
            Calls.answer(response, () -> enter(PROCEDURE_STATE_DRILLING, ""));
        }

        @Override
        public void abort(AbortRequest request, StreamObserver<ProcedureStatus> response) {
            calls.add("abort");
            Calls.answer(response, () -> enter(PROCEDURE_STATE_ABORTED, request.getReason()));
        }

        @Override
        public synchronized void watchStatus(WatchRequest request, StreamObserver<ProcedureStatus> response) {
            statuses.add(response, status);
        }
    }
}
