package org.sonodrill.kit;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.MethodDescriptor;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A channel to a neighbour. The API of its first call decides which identity must answer, so none can be misnamed. */
final class ServiceChannel extends Channel implements AutoCloseable {
    private final InetSocketAddress address;
    private final Credentials credentials;
    private @Nullable Peer peer;
    private boolean closed;

    ServiceChannel(InetSocketAddress address, Credentials credentials) {
        // Refuses at start, not at the first call.
        credentials.requireFitFor("a service to be called is at", address, "--tls");
        this.address = address;
        this.credentials = credentials;
    }

    @Override
    public synchronized <Q, A> ClientCall<Q, A> newCall(MethodDescriptor<Q, A> method, CallOptions options) {
        if (peer == null) {
            Identity server = Access.serverOf(method)
                    .orElseThrow(() -> new IllegalStateException("first call a method of the service's own API"));
            peer = new Peer(address, server, credentials);
            if (closed) {
                peer.close();
            }
        }
        return peer.channel().newCall(method, options);
    }

    @Override
    public String authority() {
        return address.getHostString();
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (peer != null) {
            peer.close();
        }
    }
}
