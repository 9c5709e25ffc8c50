package org.sonodrill.openigtlink;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A server that sends every message to every client, and reads nothing. A client that falls behind loses the oldest
 * messages, and holds up nobody. A client beyond the sixteenth is turned away.
 */
public final class IgtlBroadcaster implements Closeable {
    private static final int MAX_CLIENTS = 16;

    private final String name;
    private final int backlog;
    private final Supplier<Stream<IgtlMessage>> greeting;
    private final ServerSocket listener;
    private final List<Client> clients = new CopyOnWriteArrayList<>();

    /**
     * Listens at once. Port 0 picks a free one.
     *
     * @param backlog how many messages may wait for each client
     * @param greeting what each client is sent first, in full
     */
    public IgtlBroadcaster(String name, InetSocketAddress address, int backlog, List<IgtlMessage> greeting)
            throws IOException {
        this(name, address, backlog, List.copyOf(greeting)::stream);
    }

    private IgtlBroadcaster(String name, InetSocketAddress address, int backlog, Supplier<Stream<IgtlMessage>> greeting)
            throws IOException {
        this.name = name;
        this.backlog = backlog;
        this.greeting = greeting;
        listener = new ServerSocket();
        try {
            listener.bind(address);
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        daemon(name + "-listener", this::admit).start();
    }

    /** As the constructor, with a greeting that is asked for anew for each client, on that client's thread. */
    public static IgtlBroadcaster greetingEach(
            String name, InetSocketAddress address, int backlog, Supplier<List<IgtlMessage>> greeting)
            throws IOException {
        return new IgtlBroadcaster(name, address, backlog, () -> greeting.get().stream());
    }

    public InetSocketAddress address() {
        return new InetSocketAddress(listener.getInetAddress(), listener.getLocalPort());
    }

    public boolean hasClients() {
        return !clients.isEmpty();
    }

    /** Never waits. */
    public void send(IgtlMessage message) {
        for (Client client : clients) {
            while (!client.waiting.offer(message)) {
                client.waiting.poll();
            }
        }
    }

    private void admit() {
        try {
            while (true) {
                var client = new Client(listener.accept());
                if (clients.size() < MAX_CLIENTS) {
                    clients.add(client);
                    client.thread.start();
                } else {
                    client.close();
                }
            }
        } catch (IOException closed) {
            clients.forEach(Client::close);
        }
    }

    private static Thread daemon(String name, Runnable task) {
        var thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private final class Client {
        private final Socket socket;
        private final BlockingQueue<IgtlMessage> waiting = new ArrayBlockingQueue<>(backlog);
        private final Thread thread;

        Client(Socket socket) {
            this.socket = socket;
            thread = daemon(name + "-sender", this::serve);
        }

        private void serve() {
            try {
                socket.setTcpNoDelay(true);
                var writer = new IgtlWriter(socket.getOutputStream());
                for (IgtlMessage message : greeting.get().toList()) {
                    writer.write(message);
                }
                while (true) {
                    writer.write(waiting.take());
                }
            } catch (IOException | InterruptedException gone) {
                close();
            }
        }

        void close() {
            clients.remove(this);
            try {
                socket.close();
            } catch (IOException alreadyBroken) {
                // Nothing is left to release.
            }
            thread.interrupt();
        }
    }
}
