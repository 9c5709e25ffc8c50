package org.sonodrill.simulator.live;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Supplier;
import org.sonodrill.files.BadInputException;
import org.sonodrill.openigtlink.IgtlBroadcaster;
import org.sonodrill.openigtlink.IgtlMessage;

/** A simulated device's OpenIGTLink server. */
final class IgtlServer implements AutoCloseable {
    private final IgtlBroadcaster server;

    IgtlServer(String name, InetSocketAddress address, int backlog, Supplier<List<IgtlMessage>> greeting) {
        try {
            server = IgtlBroadcaster.greetingEach(name, address, backlog, greeting);
        } catch (IOException e) {
            throw BadInputException.cannotListen("the simulated " + name, address, e);
        }
    }

    InetSocketAddress address() {
        return server.address();
    }

    boolean hasClients() {
        return server.hasClients();
    }

    void send(IgtlMessage message) {
        server.send(message);
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
