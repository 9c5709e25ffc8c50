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
    private static final Executor LATER = CompletableFuture.delayedExecutor(250, TimeUnit.MILLISECONDS);

    private final ManagedChannel channel;

    public Peer(InetSocketAddress address) {
        channel = NettyChannelBuilder.forAddress(address.getHostString(), address.getPort())
                .usePlaintext()
                .proxyDetector(target -> null)
                .maxInboundMessageSize(ServiceHost.MAX_MESSAGE_BYTES)
                .initialFlowControlWindow(ServiceHost.MAX_MESSAGE_BYTES)
                .build();
        keepTrying();
    }

    public Channel channel() {
        return channel;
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
