package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.ManualClock;

/** A port that echoes, with senders on loopback. Names are resolved by the test, so nothing leaves this host. */
@Timeout(60)
class FriPortTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(LOOPBACK, 0);

    private final List<InetAddress> directory = new CopyOnWriteArrayList<>();
    private final ManualClock clock = new ManualClock();
    private final FriPeer peer = new FriPeer("drill", "controller", this::resolve, () -> false);
    private final FriPort port = new FriPort("drill", ANY_PORT, peer, clock, FriPortTest::echo, nanos -> {});
    private final List<DatagramChannel> senders = new ArrayList<>();

    @AfterEach
    void close() throws IOException {
        for (DatagramChannel sender : senders) {
            sender.close();
        }
        port.close();
        peer.close();
    }

    @Test
    void answersOnlyThePeerAndFollowsItsName() throws Exception {
        DatagramChannel sender = sender();
        assertIgnored(sender, 1);

        directory.add(InetAddress.getByAddress(new byte[] {127, 0, 0, 2}));
        peer.lookUp();
        assertIgnored(sender, 2);

        directory.add(LOOPBACK);
        peer.lookUp();
        assertAnswered(sender);
        assertEquals(2, port.strangers());
    }

    @Test
    void aSecondControllerOnThePeersHostCannotJoinASession() throws Exception {
        directory.add(LOOPBACK);
        peer.lookUp();
        DatagramChannel first = sender();
        DatagramChannel second = sender();

        assertAnswered(first);

        assertIgnored(second, 1);
        assertAnswered(first);

        clock.advance(Duration.ofMillis(501));
        assertAnswered(second);
    }

    @Test
    void sendsNothingUnpromptedAndOneAnswerToEachDatagram() throws Exception {
        directory.add(LOOPBACK);
        peer.lookUp();
        DatagramChannel sender = sender();
        for (int n = 0; n < 100; n++) {
            assertAnswered(sender);
        }

        assertNothingWaits(sender);
    }

    private InetAddress[] resolve(String host) throws UnknownHostException {
        if (directory.isEmpty()) {
            throw new UnknownHostException(host);
        }
        return directory.toArray(InetAddress[]::new);
    }

    private static boolean echo(ByteBuffer datagram, ByteBuffer reply) {
        reply.clear().put(datagram).flip();
        return true;
    }

    private DatagramChannel sender() throws IOException {
        senders.add(DatagramChannel.open().bind(ANY_PORT).connect(port.address()));
        return senders.get(senders.size() - 1);
    }

    private static void assertAnswered(DatagramChannel sender) throws IOException {
        sender.write(ByteBuffer.allocate(3));
        assertEquals(3, sender.read(ByteBuffer.allocate(10)));
    }

    private void assertIgnored(DatagramChannel sender, int count) throws Exception {
        sender.write(ByteBuffer.allocate(1));
        while (port.strangers() < count) {
            Thread.sleep(5);
        }
        assertNothingWaits(sender);
    }

    private static void assertNothingWaits(DatagramChannel sender) throws IOException {
        sender.configureBlocking(false);
        assertNull(sender.receive(ByteBuffer.allocate(10)));
        sender.configureBlocking(true);
    }
}
