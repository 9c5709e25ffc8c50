package org.sonodrill.estimator;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.OK;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.estimator.Neighbours.DRILL;
import static org.sonodrill.kit.Identity.ESTIMATOR_MPC;
import static org.sonodrill.kit.Identity.OBSERVER;
import static org.sonodrill.kit.Identity.OPERATOR;
import static org.sonodrill.kit.Identity.REGISTRATION;
import static org.sonodrill.kit.Identity.ROBOT_GATEWAY;
import static org.sonodrill.kit.Identity.TRACKING_GATEWAY;
import static org.sonodrill.messages.Messages.message;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_OPERATOR;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;

import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Pose;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Certificates;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Identity;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.kit.Subscription;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.StartRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;

/**
 * The real estimator-mpc on loopback, with and without TLS, among {@link Neighbours}. The procedure's clock moves only
 * with the frames, so nothing times out on a slow machine.
 */
@Timeout(300)
class SecondClientTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final List<Identity> NEIGHBOURS = List.of(TRACKING_GATEWAY, REGISTRATION, ROBOT_GATEWAY);

    @TempDir
    static Path certificates;

    private final LiveClock clock = new LiveClock(1);
    private final AtomicLong procedureNanos = new AtomicLong(clock.nowNanos() - SECONDS.toNanos(60));
    private final Broadcast<Measurement> measurements = new Broadcast<>();
    private final Map<Identity, ServiceHost> hosts = new EnumMap<>(Identity.class);
    private final Map<Identity, ServiceContext> contexts = new EnumMap<>(Identity.class);
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private boolean tls;

    @BeforeAll
    static void makeCertificates() {
        Certificates.make(certificates, Instant.parse("2200-01-01T00:00:00Z"));
    }

    @AfterEach
    void close() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noSecondClientPreparesAnythingUntilItHasAbandonedTheOperation(boolean withTls) throws Exception {
        serve(withTls);
        var first = new Client(OPERATOR);
        var second = new Client(OPERATOR);
        first.assertPrepares(OK);
        second.assertPrepares(FAILED_PRECONDITION);
        first.assertPrepares(OK);

        first.start();
        second.assertPrepares(FAILED_PRECONDITION);
        first.assertPrepares(FAILED_PRECONDITION);

        hosts.get(REGISTRATION).close();
        host(REGISTRATION, hosts.get(REGISTRATION).address(), this::registration);
        await(() -> isGuarded(REGISTRATION));
        new Client(OPERATOR).assertPrepares(FAILED_PRECONDITION);

        // Its operator may yet retract.
        first.estimator.abort(AbortRequest.getDefaultInstance());
        assertEquals(FAILED_PRECONDITION, second.prepare(ESTIMATOR_MPC));
        assertEquals(FAILED_PRECONDITION, second.prepare(TRACKING_GATEWAY));

        var third = new Client(OPERATOR);
        third.estimator.abort(AbortRequest.getDefaultInstance());
        third.assertPrepares(OK);
    }

    @Test
    void aClientOrAControllerThatHasGoneBlocksNobody() throws Exception {
        serve(false);
        var first = new Client(OPERATOR);
        var second = new Client(OPERATOR);
        first.assertPrepares(OK);

        first.close();
        await(() -> second.prepare(ESTIMATOR_MPC) == OK);
        second.assertPrepares(OK);

        second.start();
        hosts.get(ESTIMATOR_MPC).close();
        var third = new Client(OPERATOR);
        NEIGHBOURS.forEach(service -> assertEquals(OK, third.prepare(service)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theFeedIsHeldWhenTheOperatorLeavesThoughAnObserverStays(boolean withTls) throws Exception {
        serve(withTls);
        var operator = new Client(OPERATOR);
        var observer = new Client(OBSERVER);
        observer.watch();
        operator.assertPrepares(OK);
        operator.start();

        try (var passing = new Client(OBSERVER)) {
            passing.watch();
        }
        // Some ticks of the watchdog. On a slow machine this shows less, but does not fail.
        Thread.sleep(200);
        assertFalse(observer.status.hasHold(), observer.status::toString);

        operator.close();
        await(() -> observer.status.getHold().getCause() == HOLD_CAUSE_OPERATOR);
    }

    @Test
    void withoutTlsAnOperatorMayWatchOnAnotherConnection() throws Exception {
        serve(false);
        var operator = new Client(OPERATOR);
        var screen = new Client(OPERATOR);
        operator.assertPrepares(OK);
        screen.awaitReady();
        operator.estimator.start(StartRequest.getDefaultInstance());

        screen.close();

        await(() -> metric(ESTIMATOR_MPC, "sonodrill_procedure_state", "hold") == 1);
    }

    private void serve(boolean withTls) throws InterruptedException {
        tls = withTls;
        host(TRACKING_GATEWAY, ANY_PORT, Neighbours.Tracking::new);
        host(REGISTRATION, ANY_PORT, this::registration);
        host(ROBOT_GATEWAY, ANY_PORT, Neighbours.Arms::new);
        host(
                ESTIMATOR_MPC,
                ANY_PORT,
                context -> new EstimatorMpcService(
                        context,
                        procedureNanos::get,
                        hosts.get(TRACKING_GATEWAY).address(),
                        hosts.get(REGISTRATION).address(),
                        hosts.get(ROBOT_GATEWAY).address()));
        await(() -> NEIGHBOURS.stream().allMatch(this::isGuarded));
    }

    private void host(Identity service, InetSocketAddress address, Function<ServiceContext, Service> shell) {
        hosts.put(service, ServiceHost.start(service.toString(), address, 0, clock, credentials(service), context -> {
            contexts.put(service, context);
            return shell.apply(context);
        }));
        opened.push(hosts.get(service));
    }

    private Service registration(ServiceContext context) {
        return new Neighbours.Registration(context, measurements);
    }

    private Credentials credentials(Identity identity) {
        return tls ? Credentials.read(certificates.resolve(identity.toString())) : Credentials.NONE;
    }

    private boolean isGuarded(Identity service) {
        return metric(service, "sonodrill_prepare_guarded", "") == 1;
    }

    private double metric(Identity service, String name, String label) {
        return ((GaugeSnapshot)
                        contexts.get(service).registry().scrape(name::equals).get(0))
                .getDataPoints().stream()
                        .filter(point ->
                                label.isEmpty() || point.getLabels().getValue(0).equals(label))
                        .mapToDouble(GaugeSnapshot.GaugeDataPointSnapshot::getValue)
                        .sum();
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            Thread.sleep(10);
        }
    }

    /** One program, with its own connection to each service. */
    private final class Client implements AutoCloseable {
        final Map<Identity, Peer> peers = new EnumMap<>(Identity.class);
        final EstimatorMpcGrpc.EstimatorMpcBlockingStub estimator;
        volatile ProcedureStatus status;
        Subscription<ProcedureStatus> watching;

        Client(Identity identity) {
            Credentials credentials = credentials(identity);
            hosts.forEach((service, host) -> peers.put(service, new Peer(host.address(), service, credentials)));
            estimator =
                    EstimatorMpcGrpc.newBlockingStub(peers.get(ESTIMATOR_MPC).channel());
            opened.push(this);
        }

        void assertPrepares(Code expected) {
            assertEquals(expected, prepare(ESTIMATOR_MPC));
            NEIGHBOURS.forEach(service -> assertEquals(expected, prepare(service), service.toString()));
        }

        Code prepare(Identity service) {
            var to = peers.get(service).channel();
            try {
                switch (service) {
                    case TRACKING_GATEWAY ->
                        TrackingGatewayGrpc.newBlockingStub(to).prepare(TrackingSetup.getDefaultInstance());
                    case REGISTRATION ->
                        RegistrationGrpc.newBlockingStub(to).prepare(RegistrationSetup.getDefaultInstance());
                    case ROBOT_GATEWAY ->
                        RobotGatewayGrpc.newBlockingStub(to)
                                .prepare(RobotSetup.newBuilder()
                                        .setAbandonOperation(true)
                                        .build());
                    default ->
                        estimator.prepare(ProcedureSetup.newBuilder()
                                .setController("position")
                                .setScrewLengthM(0.045)
                                .setAttended(true)
                                .build());
                }
                return OK;
            } catch (StatusRuntimeException e) {
                return e.getStatus().getCode();
            }
        }

        void watch() throws InterruptedException {
            watching = Subscription.to(
                    EstimatorMpcGrpc.newStub(peers.get(ESTIMATOR_MPC).channel())::watchStatus, next -> status = next);
            await(() -> status != null);
        }

        void awaitReady() throws InterruptedException {
            watch();
            Measurement.Builder frame = Measurement.newBuilder();

            frame.getToolsBuilder().setTrackerFromDrill(message(DRILL));
            frame.getAcceptedBuilder()
                    .setState(message(DrillState.of(DRILL)))
                    .setTrackerFromScrew(message(Pose.identity()));
            for (int sequence = 1; status.getState() != PROCEDURE_STATE_READY; sequence++) {
                assertTrue(sequence < 20, status::toString);
                long now = procedureNanos.addAndGet(100_000_000);
                frame.getStampBuilder()
                        .setSequence(sequence)
                        .setAcquiredNs(now)
                        .setDeadlineNs(now + SECONDS.toNanos(3600));
                // Again and again, since the stream may not be open yet.
                await(() -> {
                    measurements.publish(frame.build());
                    return status.getStamp().getAcquiredNs() == now;
                });
            }
        }

        void start() throws InterruptedException {
            awaitReady();
            estimator.start(StartRequest.getDefaultInstance());
        }

        @Override
        public void close() {
            if (watching != null) {
                watching.close();
            }
            peers.values().forEach(Peer::close);
        }
    }
}
