package org.sonodrill.kit;

import io.grpc.Status;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.v1.WatchRequest;

/** The reading end of a stream. It calls again whenever the stream ends, so services may start in any order. */
public final class Subscription<T> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);
    private static final Executor LATER = CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS);

    private final BiConsumer<WatchRequest, StreamObserver<T>> watch;
    private final Consumer<T> consumer;
    private final String subject;
    private @Nullable ClientCallStreamObserver<WatchRequest> call;
    private boolean closed;

    /** How the last call failed, until a message arrives. */
    private volatile Status.@Nullable Code lastFailure;

    private Subscription(String subject, BiConsumer<WatchRequest, StreamObserver<T>> watch, Consumer<T> consumer) {
        this.subject = subject;
        this.watch = watch;
        this.consumer = consumer;
    }

    /** Starts to watch. The consumer runs on a gRPC thread and must return at once. */
    public static <T> Subscription<T> to(BiConsumer<WatchRequest, StreamObserver<T>> watch, Consumer<T> consumer) {
        return to("a service", watch, consumer);
    }

    /** As the other {@code to}, with words for the log such as "segmentation's input". */
    @API(status = API.Status.INTERNAL)
    public static <T> Subscription<T> to(
            String subject, BiConsumer<WatchRequest, StreamObserver<T>> watch, Consumer<T> consumer) {
        var subscription = new Subscription<>(subject, watch, consumer);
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
                lastFailure = null;
                consumer.accept(message);
            }

            @Override
            public void onError(Throwable cause) {
                log(cause);
                onCompleted();
            }

            @Override
            public void onCompleted() {
                LATER.execute(Subscription.this::connect);
            }
        });
    }

    /** Logs the first of a run of like failures. A peer that is away is no warning, as services start in any order. */
    private synchronized void log(Throwable cause) {
        Status status = Status.fromThrowable(cause);
        if (closed || status.getCode() == lastFailure) {
            return;
        }
        lastFailure = status.getCode();
        boolean away = (status.getCode() == Status.Code.UNAVAILABLE && !(status.getCause() instanceof SSLException))
                || (status.getCode() == Status.Code.CANCELLED && !(status.getCause() instanceof RuntimeException));
        if (away) {
            LOG.info("The stream of {} has ended ({}); calling again", subject, cause.getMessage());
        } else {
            LOG.warn("The stream of {} has failed ({}); calling again", subject, cause.getMessage(), status.getCause());
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (call != null) {
            call.cancel("no longer watching", null);
        }
    }
}
