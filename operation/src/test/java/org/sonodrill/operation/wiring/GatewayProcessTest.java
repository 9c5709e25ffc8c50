package org.sonodrill.operation.wiring;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;
import org.sonodrill.v1.ArmFault;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotStatusRequest;

@Timeout(300)
class GatewayProcessTest {
    private final Addresses at = Addresses.anyFreePorts();
    private final ServerSocket silentTracking = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());

    GatewayProcessTest() throws IOException {}

    @BeforeEach
    void placeTrackingGateway() {
        at.bound(Endpoint.TRACKING_GATEWAY, (InetSocketAddress) silentTracking.getLocalSocketAddress());
    }

    @AfterEach
    void close() throws IOException {
        silentTracking.close();
    }

    /** The parent's end closes the child's input, as its death would. */
    @Test
    void servesUntilItsInputEnds() throws IOException, InterruptedException {
        try (var gateway = GatewayProcess.start(at, Dialect.V2_5, 1);
                var peer =
                        new Peer(at.of(Endpoint.ROBOT_GATEWAY), Endpoint.ROBOT_GATEWAY.identity(), Credentials.NONE)) {
            assertNotEquals(0, at.of(Endpoint.DRILL_ARM).getPort());
            assertEquals(
                    ArmFault.ARM_FAULT_NEVER_HEARD,
                    RobotGatewayGrpc.newBlockingStub(peer.channel())
                            .withWaitForReady()
                            .getStatus(RobotStatusRequest.getDefaultInstance())
                            .getDrillArm()
                            .getFault());

            gateway.process.getOutputStream().close();
            assertEquals(0, gateway.process.waitFor());
        }
    }

    @Test
    void aTakenPortIsBadInputAndLeavesNoProcess() throws IOException {
        List<ProcessHandle> before = ProcessHandle.current().children().toList();
        try (var taken = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            at.bound(Endpoint.PROBE_ARM, (InetSocketAddress) taken.getLocalSocketAddress());

            var refusal = assertThrows(BadInputException.class, () -> GatewayProcess.start(at, Dialect.V2_5, 1));

            assertTrue(refusal.getMessage().contains("probe arm"), refusal.getMessage());
        }
        assertTrue(before.containsAll(ProcessHandle.current().children().toList()));
    }
}
