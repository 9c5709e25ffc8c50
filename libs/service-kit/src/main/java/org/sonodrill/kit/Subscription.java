package org.sonodrill.kit;

import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.WatchRequest;

/** The reading end of a stream. It calls again whenever the stream ends, so services may start in any order. */
public final class Subscription<T> implements AutoCloseable {
    private static final Executor LATER = CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS);

    private final BiConsumer<WatchRequest, StreamObserver<T>> watch;
    private final Consumer<T> consumer;
    private @Nullable ClientCallStreamObserver<WatchRequest> call;
    private boolean closed;

    private Subscription(BiConsumer<WatchRequest, StreamObserver<T>> watch, Consumer<T> consumer) {
        this.watch = watch;
        this.consumer = consumer;
    }

    /** Starts to watch. The consumer runs on a gRPC thread and must return at once. */
    public static <T> Subscription<T> to(BiConsumer<WatchRequest, StreamObserver<T>> watch, Consumer<T> consumer) {
        var subscription = new Subscription<>(watch, consumer);
        subscription.connect();
        return subscription;
    }

    private synchronized void connect() {
        if (closed) {
            return;
        }
        watch.accept(WatchRequest.getDefaultInstance(), new ClientResponseObserver<WatchRequest, T>() {
            @Override
            public void beforeStart(ClientCallStreamObserver<WatchRequest> started) {
                call = started;
            }

            @Override
            public void onNext(T message) {
                consumer.accept(message);
            }

            @Override
            public void onError(Throwable cause) {
                onCompleted();
            }

            @Override
            public void onCompleted() {
                LATER.execute(Subscription.this::connect);
            }
        });
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (call != null) {
            call.cancel("no longer watching", null);
        }
    }
}
