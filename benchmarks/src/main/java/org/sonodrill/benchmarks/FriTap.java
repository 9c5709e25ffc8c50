package org.sonodrill.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.SessionState;

/**
 * Stands between a simulated arm and robot-gateway, on loopback. While the arm is commanded, it times the round trip of
 * each datagram to the gateway, and that of the same datagram to a thread that only sends it back.
 */
final class FriTap implements AutoCloseable {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    /** A reply that has not come by now counts as having taken this long. */
    private static final int PATIENCE_MILLIS = 500;

    private final DatagramSocket arm = new DatagramSocket(ANY_PORT);
    private final DatagramSocket toGateway = new DatagramSocket(ANY_PORT);
    private final DatagramSocket toEcho = new DatagramSocket(ANY_PORT);
    private final DatagramChannel echo = DatagramChannel.open().bind(ANY_PORT);
    private final MonitoringCodec codec;
    private final List<Double> replySeconds = new ArrayList<>();
    private final List<Double> echoSeconds = new ArrayList<>();

    private interface Loop {
        void run() throws IOException;
    }

    FriTap(InetSocketAddress gateway, Dialect dialect) throws IOException {
        codec = new MonitoringCodec(dialect);
        toGateway.connect(gateway);
        toGateway.setSoTimeout(PATIENCE_MILLIS);
        toEcho.connect(echo.getLocalAddress());
        toEcho.setSoTimeout(PATIENCE_MILLIS);
        start("echo", this::echo);
        start("tap", this::relay);
    }

    /** Returns where the arm must send. */
    InetSocketAddress address() {
        return (InetSocketAddress) arm.getLocalSocketAddress();
    }

    synchronized List<Double> replySeconds() {
        return List.copyOf(replySeconds);
    }

    synchronized List<Double> echoSeconds() {
        return List.copyOf(echoSeconds);
    }

    private void start(String name, Loop loop) {
        var thread = new Thread(
                () -> {
                    try {
                        loop.run();
                    } catch (IOException e) {
                        if (!arm.isClosed()) {
                            throw new UncheckedIOException(e);
                        }
                    }
                },
                name);
        thread.setDaemon(true);
        thread.start();
    }

    private void echo() throws IOException {
        ByteBuffer datagram = ByteBuffer.allocateDirect(Dialect.MAX_DATAGRAM_BYTES);
        while (true) {
            SocketAddress sender = echo.receive(datagram.clear());
            echo.send(datagram.flip(), sender);
        }
    }

    private void relay() throws IOException {
        var monitoring = new Monitoring();
        for (long n = 0; ; n++) {
            DatagramPacket received = empty();
            arm.receive(received);
            var request = new DatagramPacket(received.getData(), received.getLength());
            codec.read(ByteBuffer.wrap(request.getData(), 0, request.getLength()), monitoring);
            if (monitoring.state == SessionState.IDLE) {
                toGateway.send(request);
                continue;
            }
            // The second of two round trips finds the caches warm, so they take turns.
            boolean echoFirst = n % 2 == 0;
            double echoed = echoFirst ? roundTrip(toEcho, request, empty()) : 0;
            DatagramPacket reply = empty();
            double replied = roundTrip(toGateway, request, reply);
            if (reply.getLength() > 0) {
                arm.send(new DatagramPacket(reply.getData(), reply.getLength(), received.getSocketAddress()));
            }
            echoed = echoFirst ? echoed : roundTrip(toEcho, request, empty());
            if (monitoring.state == SessionState.COMMANDING_ACTIVE) {
                note(replied, echoed);
            }
        }
    }

    private synchronized void note(double replied, double echoed) {
        replySeconds.add(replied);
        echoSeconds.add(echoed);
    }

    private static double roundTrip(DatagramSocket socket, DatagramPacket request, DatagramPacket reply)
            throws IOException {
        long start = System.nanoTime();
        socket.send(new DatagramPacket(request.getData(), request.getLength()));
        try {
            socket.receive(reply);
        } catch (SocketTimeoutException unanswered) {
            reply.setLength(0);
        }
        return Figures.secondsSince(start);
    }

    private static DatagramPacket empty() {
        return new DatagramPacket(new byte[Dialect.MAX_DATAGRAM_BYTES], Dialect.MAX_DATAGRAM_BYTES);
    }

    @Override
    public void close() throws IOException {
        arm.close();
        toGateway.close();
        toEcho.close();
        echo.close();
    }
}
