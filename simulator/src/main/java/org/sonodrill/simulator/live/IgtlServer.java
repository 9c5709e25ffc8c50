package org.sonodrill.simulator.live;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.sonodrill.files.BadInputException;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlWriter;

/** Sends every message to every client. A client that falls behind loses the oldest, and holds up nobody. */
final class IgtlServer implements AutoCloseable {
    private final String name;
    private final int backlog;
    private final ServerSocket listener;
    private final List<Client> clients = new CopyOnWriteArrayList<>();

    IgtlServer(String name, InetSocketAddress address, int backlog) {
        this.name = name;
        this.backlog = backlog;
        try {
            listener = new ServerSocket(address.getPort(), 0, address.getAddress());
        } catch (IOException e) {
            throw BadInputException.cannotListen("the simulated " + name, address, e);
        }
        Worker.daemon(name + "-listener", this::admit);
    }

    InetSocketAddress address() {
        return new InetSocketAddress(listener.getInetAddress(), listener.getLocalPort());
    }

    boolean hasClients() {
        return !clients.isEmpty();
    }

    void send(IgtlMessage message) {
        clients.forEach(client -> client.worker.offer(message));
    }

    private void admit() {
        try {
            while (true) {
                clients.add(new Client(listener.accept()));
            }
        } catch (IOException closed) {
            clients.forEach(Client::close);
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private final class Client {
        private final Socket socket;
        private final IgtlWriter writer;
        private final Worker<IgtlMessage> worker;

        Client(Socket socket) throws IOException {
            this.socket = socket;
            socket.setTcpNoDelay(true);
            writer = new IgtlWriter(socket.getOutputStream());
            worker = new Worker<>(name + "-sender", backlog, this::write);
        }

        private void write(IgtlMessage message) {
            try {
                writer.write(message);
            } catch (IOException gone) {
                close();
            }
        }

        void close() {
            clients.remove(this);
            worker.close();
            try {
                socket.close();
            } catch (IOException alreadyBroken) {
                // Nothing is left to release.
            }
        }
    }
}
