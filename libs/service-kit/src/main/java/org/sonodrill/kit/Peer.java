package org.sonodrill.kit;

import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** A connection to another service. */
public final class Peer implements AutoCloseable {
    static final long KEEP_ALIVE_SECONDS = 10;

    private static final Executor LATER = CompletableFuture.delayedExecutor(250, TimeUnit.MILLISECONDS);

    private final ManagedChannel channel;

    /** Connects without TLS, to loopback only. */
    public Peer(InetSocketAddress address) {
        this(plain(address));
    }

    /** Connects to a server that must prove the given identity, unless there are no credentials. */
    public Peer(InetSocketAddress address, Identity server, Credentials credentials) {
        this(credentials
                .toCall(server, address)
                .map(tls -> to(address).sslContext(tls).overrideAuthority(server.toString()))
                .orElseGet(() -> plain(address)));
    }

    private Peer(NettyChannelBuilder builder) {
        channel = builder.build();
        keepTrying();
    }

    private static NettyChannelBuilder plain(InetSocketAddress address) {
        Credentials.NONE.requireFitFor("a server to be called is at", address, "--tls");
        return to(address).usePlaintext();
    }

    private static NettyChannelBuilder to(InetSocketAddress address) {
        return NettyChannelBuilder.forAddress(address.getHostString(), address.getPort())
                .proxyDetector(target -> null)
                .maxInboundMessageSize(ServiceHost.MAX_MESSAGE_BYTES)
                .initialFlowControlWindow(ServiceHost.MAX_MESSAGE_BYTES)
                // A host that loses power closes no connection, and its streams would wait for ever.
                .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
                .keepAliveTimeout(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
    }

    public Channel channel() {
        return channel;
    }

    public boolean isConnected() {
        return channel.getState(false) == ConnectivityState.READY;
    }

    /** gRPC would back off to two minutes between tries, far too long for a service that has just come up. */
    private void keepTrying() {
        ConnectivityState state = channel.getState(true);
        if (state == ConnectivityState.TRANSIENT_FAILURE) {
            LATER.execute(() -> {
                channel.resetConnectBackoff();
                keepTrying();
            });
        } else if (state != ConnectivityState.SHUTDOWN) {
            channel.notifyWhenStateChanged(state, this::keepTrying);
        }
    }

    @Override
    public void close() {
        channel.shutdownNow();
    }
}
