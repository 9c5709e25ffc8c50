package org.sonodrill.operation.wiring;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.sonodrill.messages.Messages.message;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.kit.Certificates;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Identity;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;

/** The five real services in one process, under TLS, with no device connected. */
@Timeout(300)
class ServicesTest {
    private static final List<Endpoint> PREPARED_IN_TURN =
            List.of(Endpoint.ESTIMATOR_MPC, Endpoint.ROBOT_GATEWAY, Endpoint.REGISTRATION, Endpoint.TRACKING_GATEWAY);

    private final Addresses addresses = Addresses.anyFreePorts();
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    @TempDir
    Path certificates;

    @AfterEach
    void close() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    @Test
    void everyServiceKeepsItsSetUpFromASecondClientUntilThatOneAbandons() throws Exception {
        Certificates.make(certificates, Instant.parse("2200-01-01T00:00:00Z"));
        var services = new Services(addresses, Dialect.V1_15, Detectors::classical, new LiveClock(0.1));
        Map<Endpoint, ServiceHost> hosts = new EnumMap<>(Endpoint.class);
        for (Endpoint service : Endpoint.SERVICES) {
            hosts.put(service, services.start(service, 0, credentials(service.identity())));
            opened.push(hosts.get(service));
        }
        for (Endpoint service : PREPARED_IN_TURN.subList(1, 4)) {
            while (!metrics(hosts.get(service)).contains("\nsonodrill_prepare_guarded 1")) {
                Thread.sleep(20);
            }
        }
        Map<Endpoint, Channel> first = connect();
        Map<Endpoint, Channel> second = connect();

        PREPARED_IN_TURN.forEach(service -> prepare(service, first.get(service)));
        assertRefused(second);

        EstimatorMpcGrpc.newBlockingStub(second.get(Endpoint.ESTIMATOR_MPC)).abort(AbortRequest.getDefaultInstance());
        PREPARED_IN_TURN.forEach(service -> prepare(service, second.get(service)));
        assertRefused(first);
    }

    private static void assertRefused(Map<Endpoint, Channel> client) {
        for (Endpoint service : PREPARED_IN_TURN) {
            var refusal = assertThrows(
                    StatusRuntimeException.class, () -> prepare(service, client.get(service)), service.toString());
            assertEquals(Status.Code.FAILED_PRECONDITION, refusal.getStatus().getCode());
        }
    }

    private static void prepare(Endpoint service, Channel to) {
        RigidTransform none = message(Pose.identity());
        ArmCalibration arm = ArmCalibration.newBuilder()
                .setTrackerFromBase(none)
                .setFlangeFromTool(none)
                .build();
        switch (service) {
            case TRACKING_GATEWAY ->
                TrackingGatewayGrpc.newBlockingStub(to)
                        .prepare(TrackingSetup.newBuilder()
                                .setImageName("Image")
                                .setProbeMarkerName("Probe")
                                .setDrillMarkerName("Drill")
                                .setMarkerFromProbe(none)
                                .setMarkerFromDrill(none)
                                .setFrameBudgetNs(200_000_000)
                                .build());
            case REGISTRATION -> RegistrationGrpc.newBlockingStub(to).prepare(block());
            case ROBOT_GATEWAY ->
                RobotGatewayGrpc.newBlockingStub(to)
                        .prepare(RobotSetup.newBuilder()
                                .setDrillArm(arm)
                                .setProbeArm(arm)
                                .setAbandonOperation(true)
                                .build());
            default ->
                EstimatorMpcGrpc.newBlockingStub(to)
                        .prepare(ProcedureSetup.newBuilder()
                                .setController("position")
                                .setScrewLengthM(0.045)
                                .setAttended(true)
                                .build());
        }
    }

    private static RegistrationSetup block() {
        Grid grid = Grid.covering(Vec3.ofMillimetres(-10, -10, 0), Vec3.ofMillimetres(10, 10, 30), 0.002);
        byte[] labels = new byte[grid.voxelCount()];
        Arrays.fill(labels, labels.length / 2, labels.length, (byte) 22);
        var screw = new ScrewAxis(Vec3.ofMillimetres(0, 0, 15), Vec3.ofMillimetres(1, 0, 60));
        return RegistrationSetups.of(null, Volume.ofUnsignedBytes(grid, labels), 22, screw, Pose.identity());
    }

    private Map<Endpoint, Channel> connect() {
        Map<Endpoint, Channel> channels = new EnumMap<>(Endpoint.class);
        for (Endpoint service : PREPARED_IN_TURN) {
            var peer = new Peer(addresses.of(service), service.identity(), credentials(Identity.OPERATOR));
            opened.push(peer);
            channels.put(service, peer.channel());
        }
        return channels;
    }

    private Credentials credentials(Identity identity) {
        return Credentials.read(certificates.resolve(identity.toString()));
    }

    private static String metrics(ServiceHost host) throws IOException {
        var url = URI.create("http://127.0.0.1:" + host.metricsPort() + "/metrics")
                .toURL();
        try (var page = url.openConnection(Proxy.NO_PROXY).getInputStream()) {
            return new String(page.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
