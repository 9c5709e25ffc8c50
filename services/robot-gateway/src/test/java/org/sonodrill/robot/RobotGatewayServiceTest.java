package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.messages.Messages.message;

import io.grpc.Server;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.simulator.arm.SimulatedArm;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.WatchRequest;
import org.sonodrill.v1.Wrench;

@Timeout(120)
class RobotGatewayServiceTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    /** Nearly at a standstill, so that nothing expires however busy the machine is. The arms set the pace. */
    private final LiveClock clock = new LiveClock(1e-4);

    private final Sensor sensor = new Sensor();
    private final CompletableFuture<RobotGatewayService> service = new CompletableFuture<>();
    private Server tracking;

    @BeforeEach
    void startSensor() throws IOException {
        tracking = NettyServerBuilder.forAddress(ANY_PORT)
                .addService(sensor)
                .build()
                .start();
    }

    @AfterEach
    void stopSensor() {
        tracking.shutdownNow();
    }

    @Test
    void drivesBothArmsOverUdpOnOrdersOverGrpc() throws Exception {
        try (var host = start(ANY_PORT, ANY_PORT);
                var peer = new Peer(host.address());
                var drill = new WiredArm(CommandMode.TORQUE, service.join().addressOf(Arm.ARM_DRILL));
                var probe = new WiredArm(CommandMode.POSITION, service.join().addressOf(Arm.ARM_PROBE))) {
            var robot = RobotGatewayGrpc.newBlockingStub(peer.channel());
            var error =
                    assertThrows(StatusRuntimeException.class, () -> robot.prepare(RobotSetup.getDefaultInstance()));
            assertEquals(Status.Code.INVALID_ARGUMENT, error.getStatus().getCode());

            drill.run(200, Vec3.ZERO);
            assertFalse(service.join().isReady());
            probe.run(200, Vec3.ZERO);
            assertTrue(service.join().isReady());
            robot.prepare(Rig.setup());
            assertTrue(robot.getStatus(RobotStatusRequest.getDefaultInstance())
                    .getProbeArm()
                    .getCommandable());

            var goal = new Pose<Frame.Base, Frame.Drill>(
                    drill.tool().rotation(), drill.tool().apply(Vec3.ofMillimetres(2, 0, 0)));
            ArmTarget target = Rig.target(goal, 1, clock.nowNanos()).build();
            assertEquals("", robot.command(target).getRefusal());
            assertTrue(robot.command(target).getRefusal().contains("repeated"));
            sensor.watched.await();
            sensor.wrenches.publish(Wrench.newBuilder()
                    .setAcquiredNs(clock.nowNanos())
                    .setForceN(message(new Vec3(0, 0, -20)))
                    .build());
            // Without the wrench the arm would stay over 5 mm short, and the test would time out.
            do {
                drill.run(200, new Vec3(0, 0, 20));
            } while (drill.tool().origin().distanceTo(goal.origin()) > 1e-5);

            drill.channel.write(ByteBuffer.allocate(2000));
            drill.run(1, Vec3.ZERO);
            assertEquals(
                    "the operator said so",
                    robot.hold(RobotHoldRequest.newBuilder()
                                    .setReason("the operator said so")
                                    .build())
                            .getHoldReason());
            error = assertThrows(StatusRuntimeException.class, () -> robot.prepare(Rig.setup()));
            assertEquals(Status.Code.FAILED_PRECONDITION, error.getStatus().getCode());
            String metrics = scrape(host);
            for (String line : new String[] {
                "sonodrill_targets_refused_total{reason=\"out_of_order\"} 1.0",
                "sonodrill_fri_session_state{arm=\"probe\",state=\"COMMANDING_ACTIVE\"} 1.0",
                "sonodrill_tool_force_newtons{arm=\"drill\"} 20.0",
                "sonodrill_robot_holds_total{reason=\"requested\"} 1.0",
                "sonodrill_robot_hold_latched{reason=\"requested\"} 1.0",
                "sonodrill_robot_hold_latched{reason=\"force\"} 0.0",
                "sonodrill_fri_datagrams_foreign_total{arm=\"drill\"} 0.0",
                "sonodrill_fri_connection_quality{arm=\"drill\"} 3.0",
                "sonodrill_fri_datagrams_dropped_total{arm=\"drill\"} 1.0",
                "sonodrill_fri_reply_duration_seconds_count{arm=\"probe\"} 200"
            }) {
                assertTrue(metrics.contains(line), line);
            }
            assertEquals("", robot.resume(Rig.LEASE).getRefusal());
            assertEquals("", robot.release(Rig.LEASE).getRefusal());
            robot.prepare(Rig.setup());
        }
    }

    @Test
    void namesAPortThatIsInUseAndFreesTheOther() throws IOException {
        InetSocketAddress free;
        try (var taken = new DatagramSocket(ANY_PORT)) {
            try (var borrowed = new DatagramSocket(ANY_PORT)) {
                free = (InetSocketAddress) borrowed.getLocalSocketAddress();
            }
            var error = assertThrows(
                    BadInputException.class, () -> start(free, (InetSocketAddress) taken.getLocalSocketAddress()));
            assertTrue(error.getMessage().contains("probe arm cannot listen on"), error.getMessage());
            assertTrue(error.getMessage().contains(":" + taken.getLocalPort()), error.getMessage());
        }
        try (var again = new DatagramSocket(free)) {
            assertEquals(free.getPort(), again.getLocalPort());
        }
    }

    private ServiceHost start(InetSocketAddress drill, InetSocketAddress probe) {
        var sensorAddress = new InetSocketAddress(InetAddress.getLoopbackAddress(), tracking.getPort());
        return ServiceHost.start("robot-gateway", ANY_PORT, 0, clock, context -> {
            service.complete(new RobotGatewayService(context, Dialect.V2_7, drill, probe, sensorAddress));
            return service.join();
        });
    }

    private static String scrape(ServiceHost host) throws IOException {
        var url = URI.create("http://127.0.0.1:" + host.metricsPort() + "/metrics");
        try (var page = url.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
            return new String(page.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private static final class Sensor extends TrackingGatewayGrpc.TrackingGatewayImplBase {
        final Broadcast<Wrench> wrenches = new Broadcast<>();
        final CountDownLatch watched = new CountDownLatch(1);

        @Override
        public void watchWrench(WatchRequest request, StreamObserver<Wrench> response) {
            wrenches.add(response);
            watched.countDown();
        }
    }

    /** A simulated arm on a socket, which waits for each answer before it moves on. */
    private final class WiredArm implements AutoCloseable {
        final DatagramChannel channel;
        private final SimulatedArm arm;
        private final ByteBuffer datagram = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);

        WiredArm(CommandMode mode, InetSocketAddress gateway) throws IOException {
            arm = Rig.simulatedArm(mode, LbrMed14.readyPosture());
            channel = DatagramChannel.open().bind(ANY_PORT).connect(gateway);
        }

        void run(int cycles, Vec3 forceAtFlange) throws IOException {
            for (int n = 0; n < cycles; n++) {
                arm.writeMonitoring(datagram, clock.nowNanos());
                channel.write(datagram);
                channel.read(datagram.clear());
                arm.acceptCommand(datagram.flip(), clock.nowNanos());
                for (int millis = 0; millis < 5; millis++) {
                    arm.step(0.001, forceAtFlange, Vec3.ZERO);
                }
            }
        }

        Pose<Frame.Base, Frame.Drill> tool() {
            return arm.baseFromFlange().times(Rig.FLANGE_FROM_DRILL);
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }
    }
}
