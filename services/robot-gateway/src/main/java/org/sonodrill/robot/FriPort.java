package org.sonodrill.robot;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.function.BiPredicate;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;

/** One arm's UDP socket and reply thread. The controller sends first, so its datagrams pace the loop. */
final class FriPort implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FriPort.class);

    private final DatagramChannel channel;
    private final InetSocketAddress address;
    private final Thread thread;

    /** Throws BadInputException if the address cannot be bound. */
    FriPort(String armName, InetSocketAddress listen, BiPredicate<ByteBuffer, ByteBuffer> answer, LongConsumer nanos) {
        try {
            channel = bind(listen);
            address = (InetSocketAddress) channel.getLocalAddress();
        } catch (IOException e) {
            throw BadInputException.cannotListen("robot-gateway's " + armName + " arm", listen, e);
        }
        thread = new Thread(() -> serve(answer, nanos), "fri-" + armName);
        thread.setDaemon(true);
        thread.start();
    }

    private static DatagramChannel bind(InetSocketAddress listen) throws IOException {
        if (listen.isUnresolved()) {
            throw new IOException("unknown host");
        }
        DatagramChannel opened = DatagramChannel.open();
        try {
            return opened.bind(listen);
        } catch (IOException e) {
            opened.close();
            throw e;
        }
    }

    InetSocketAddress address() {
        return address;
    }

    private void serve(BiPredicate<ByteBuffer, ByteBuffer> answer, LongConsumer replyNanos) {
        // The spare byte shows a datagram that is too long, which the socket would cut silently.
        ByteBuffer monitoring = ByteBuffer.allocateDirect(Dialect.MAX_DATAGRAM_BYTES + 1);
        ByteBuffer reply = ByteBuffer.allocateDirect(Dialect.MAX_DATAGRAM_BYTES);
        boolean reported = false;
        while (channel.isOpen()) {
            try {
                SocketAddress controller = channel.receive(monitoring.clear());
                long received = System.nanoTime();
                if (answer.test(monitoring.flip(), reply)) {
                    channel.send(reply, controller);
                    replyNanos.accept(System.nanoTime() - received);
                }
                reported = false;
            } catch (IOException e) {
                // A pulled cable fails every send, and the session must be able to start again afterwards.
                if (channel.isOpen() && !reported) {
                    LOG.warn("{} cannot answer: {}", thread.getName(), e.toString());
                    reported = true;
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
        // The port is free only once the thread has left its receive.
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
