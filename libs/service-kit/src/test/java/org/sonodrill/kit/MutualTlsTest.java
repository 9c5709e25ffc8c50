package org.sonodrill.kit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.v1.ArbitrationGrpc;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.RecordingGrpc;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotGatewayGrpc.RobotGatewayBlockingStub;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.TrackingGatewayGrpc;

/** Real handshakes with a stand-in for robot-gateway, on loopback. */
@Timeout(120)
class MutualTlsTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final Instant PAST = Instant.parse("2020-01-01T00:00:00Z");
    private static final Instant FUTURE = Instant.parse("2200-01-01T00:00:00Z");
    private static final Authority AUTHORITY = new Authority(PAST, FUTURE);

    @TempDir
    static Path set;

    private static ServiceHost gateway;

    @BeforeAll
    static void start() throws IOException {
        for (Identity identity : Identity.values()) {
            AUTHORITY.issue(identity, PAST, FUTURE, folder(identity));
        }
        gateway = serveAs(Identity.ROBOT_GATEWAY);
    }

    @AfterAll
    static void stop() {
        gateway.close();
    }

    @Test
    void onlyTheControllerMayCommandAndOnlyTheOperatorMayPrepare() {
        for (Identity caller : Identity.values()) {
            try (var peer = new Peer(gateway.address(), Identity.ROBOT_GATEWAY, credentials(caller))) {
                assertEquals(
                        allowedIf(caller == Identity.ESTIMATOR_MPC), outcome(peer.channel(), MutualTlsTest::command));
                assertEquals(
                        allowedIf(caller == Identity.OPERATOR),
                        outcome(peer.channel(), robot -> robot.prepare(RobotSetup.getDefaultInstance())));
                assertEquals(
                        allowedIf(caller != Identity.TRITON),
                        outcome(peer.channel(), robot -> robot.getStatus(RobotStatusRequest.getDefaultInstance())));
            }
        }
    }

    @Test
    void onlyTheOperatorMayChangeTheProcedure() {
        for (var method : EstimatorMpcGrpc.getServiceDescriptor().getMethods()) {
            Set<Identity> expected = method.getBareMethodName().matches("(Watch|Get).*")
                    ? EnumSet.range(Identity.TRACKING_GATEWAY, Identity.OBSERVER)
                    : Set.of(Identity.OPERATOR);
            assertEquals(expected, Access.callersOf(method), method.getFullMethodName());
        }
    }

    @Test
    void everyMethodOfTheApiIsListedAndANewOneIsClosedWhateverItsName() {
        for (var service : List.of(
                TrackingGatewayGrpc.getServiceDescriptor(),
                SegmentationGrpc.getServiceDescriptor(),
                RegistrationGrpc.getServiceDescriptor(),
                EstimatorMpcGrpc.getServiceDescriptor(),
                RobotGatewayGrpc.getServiceDescriptor(),
                RecordingGrpc.getServiceDescriptor(),
                ArbitrationGrpc.getServiceDescriptor())) {
            service.getMethods()
                    .forEach(method -> assertNotEquals(Set.of(), Access.callersOf(method), method.getFullMethodName()));
        }
        var unlisted = RobotGatewayGrpc.getGetStatusMethod().toBuilder()
                .setFullMethodName(RobotGatewayGrpc.SERVICE_NAME + "/GetMoving")
                .build();
        assertEquals(Set.of(), Access.callersOf(unlisted));
    }

    @Test
    void aClientWithoutAGoodCertificateIsNotConnected(@TempDir Path other) throws IOException {
        Path foreign = other.resolve("foreign");
        new Authority(PAST, FUTURE).issue(Identity.ESTIMATOR_MPC, PAST, FUTURE, foreign);
        Path expired = other.resolve("expired");
        AUTHORITY.issue(Identity.ESTIMATOR_MPC, PAST, PAST.plusSeconds(60), expired);

        assertEquals(Code.OK, commandWith(folder(Identity.ESTIMATOR_MPC)));
        assertEquals(Code.UNAVAILABLE, commandWith(null));
        assertEquals(Code.UNAVAILABLE, commandWith(foreign));
        assertEquals(Code.UNAVAILABLE, commandWith(expired));
        try (var plain = new Peer(gateway.address())) {
            assertEquals(Code.UNAVAILABLE, outcome(plain.channel(), MutualTlsTest::command));
        }
    }

    @Test
    void theControllerCommandsNoServerButRobotGateway() {
        try (var other = serveAs(Identity.SEGMENTATION);
                var toOther = new ServiceChannel(other.address(), credentials(Identity.ESTIMATOR_MPC));
                var toGateway = new ServiceChannel(gateway.address(), credentials(Identity.ESTIMATOR_MPC))) {
            assertEquals(Code.UNAVAILABLE, outcome(toOther, MutualTlsTest::command));
            assertEquals(Code.OK, outcome(toGateway, MutualTlsTest::command));
        }
    }

    @Test
    void anOversizedRequestIsRefused() {
        var padding = UnknownFieldSet.Field.newBuilder().addLengthDelimited(ByteString.copyFrom(new byte[1 << 20]));
        ArmTarget large = ArmTarget.newBuilder()
                .setUnknownFields(UnknownFieldSet.newBuilder()
                        .addField(999, padding.build())
                        .build())
                .build();
        try (var channel = new ServiceChannel(gateway.address(), credentials(Identity.ESTIMATOR_MPC))) {
            assertEquals(Code.RESOURCE_EXHAUSTED, outcome(channel, robot -> robot.command(large)));
        }
    }

    /** The check comes before any socket is made, and is tried here on its own so that none can be. */
    @Test
    void withoutCredentialsOnlyLoopbackWillDo() {
        for (String host : new String[] {"127.0.0.1", "127.0.0.2", "::1", "localhost"}) {
            assertTrue(Credentials.NONE
                    .toCall(Identity.SEGMENTATION, InetSocketAddress.createUnresolved(host, 1))
                    .isEmpty());
        }
        for (String host : new String[] {"0.0.0.0", "::", "segmentation.invalid", "127.0.0.1.invalid"}) {
            var address = InetSocketAddress.createUnresolved(host, 1);
            assertRefused("--tls", () -> Credentials.NONE.toCall(Identity.SEGMENTATION, address));
            assertRefused("--tls", () -> Credentials.NONE.toListen("segmentation", address));
        }
    }

    @Test
    void filesThatCannotWorkAreNamedAtTheStart(@TempDir Path own) throws IOException {
        assertRefused("has no tls.crt", () -> Credentials.read(own));
        assertRefused("certificate of observer", () -> Credentials.read(folder(Identity.OBSERVER), Identity.OPERATOR));

        AUTHORITY.issue(Identity.OPERATOR, PAST, PAST.plusSeconds(60), own);
        assertRefused("expired at", () -> Credentials.read(own));

        new Authority(PAST, FUTURE).issue(Identity.OPERATOR, PAST, FUTURE, own);
        Files.setPosixFilePermissions(own.resolve("tls.key"), PosixFilePermissions.fromString("rw-r--r--"));
        assertRefused("chmod 600", () -> Credentials.read(own));

        copyOperators("tls.key", own);
        assertRefused("is not the EC or RSA key", () -> Credentials.read(own));

        copyOperators("ca.crt", own);
        assertRefused("was not signed by", () -> Credentials.read(own));

        Files.writeString(own.resolve("tls.crt"), "nonsense");
        assertRefused("holds no certificate", () -> Credentials.read(own));
    }

    private static void copyOperators(String file, Path to) throws IOException {
        Files.copy(folder(Identity.OPERATOR).resolve(file), to.resolve(file), StandardCopyOption.REPLACE_EXISTING);
    }

    private static void assertRefused(String words, Executable attempt) {
        String message = assertThrows(BadInputException.class, attempt).getMessage();
        assertTrue(message.contains(words), message);
    }

    /** Uses gRPC's own client, since ours would not start with such files. It trusts the gateway. */
    private static Code commandWith(Path keys) throws IOException {
        var tls = TlsChannelCredentials.newBuilder()
                .trustManager(folder(Identity.OBSERVER).resolve("ca.crt").toFile());
        if (keys != null) {
            tls.keyManager(
                    keys.resolve("tls.crt").toFile(), keys.resolve("tls.key").toFile());
        }
        ManagedChannel channel = NettyChannelBuilder.forAddress(gateway.address(), tls.build())
                .overrideAuthority("robot-gateway")
                .build();
        try {
            return outcome(channel, MutualTlsTest::command);
        } finally {
            channel.shutdownNow();
        }
    }

    private static Code outcome(Channel channel, Consumer<RobotGatewayBlockingStub> call) {
        try {
            call.accept(RobotGatewayGrpc.newBlockingStub(channel).withDeadlineAfter(60, SECONDS));
            return Code.OK;
        } catch (StatusRuntimeException e) {
            return e.getStatus().getCode();
        }
    }

    private static void command(RobotGatewayBlockingStub robot) {
        assertEquals("", robot.command(ArmTarget.getDefaultInstance()).getRefusal());
    }

    private static Code allowedIf(boolean allowed) {
        return allowed ? Code.OK : Code.PERMISSION_DENIED;
    }

    private static ServiceHost serveAs(Identity identity) {
        return ServiceHost.start(
                identity.toString(), ANY_PORT, 0, new LiveClock(1), credentials(identity), context -> new Gateway());
    }

    private static Credentials credentials(Identity identity) {
        return Credentials.read(folder(identity), identity);
    }

    private static Path folder(Identity identity) {
        return set.resolve(identity.toString());
    }

    private static final class Gateway extends RobotGatewayGrpc.RobotGatewayImplBase implements Service {
        @Override
        public void prepare(RobotSetup setup, StreamObserver<PrepareReply> response) {
            Calls.answer(response, PrepareReply::getDefaultInstance);
        }

        @Override
        public void command(ArmTarget target, StreamObserver<CommandReply> response) {
            Calls.answer(response, CommandReply::getDefaultInstance);
        }

        @Override
        public void getStatus(RobotStatusRequest request, StreamObserver<RobotStatus> response) {
            Calls.answer(response, RobotStatus::getDefaultInstance);
        }

        @Override
        public boolean isReady() {
            return true;
        }
    }
}
