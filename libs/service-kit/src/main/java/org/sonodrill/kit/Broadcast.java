package org.sonodrill.kit;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The serving end of a stream on which the newest message wins. A slow watcher never holds up the publisher. */
public final class Broadcast<T> {
    private final List<Watcher> watchers = new CopyOnWriteArrayList<>();

    /** Adds a watcher; call it from the RPC's handler. */
    public void add(StreamObserver<T> response) {
        add(response, null);
    }

    /** Adds a watcher that is first sent the given message, if there is one. */
    public void add(StreamObserver<T> response, @Nullable T first) {
        var call = (ServerCallStreamObserver<T>) response;
        var watcher = new Watcher(call);
        watcher.offer(first);
        call.setOnReadyHandler(watcher::flush);
        call.setOnCancelHandler(() -> watchers.remove(watcher));
        watchers.add(watcher);
    }

    public void publish(T message) {
        for (Watcher watcher : watchers) {
            watcher.offer(message);
        }
    }

    private final class Watcher {
        private final ServerCallStreamObserver<T> call;
        private @Nullable T pending;

        Watcher(ServerCallStreamObserver<T> call) {
            this.call = call;
        }

        synchronized void offer(@Nullable T message) {
            pending = message;
            flush();
        }

        synchronized void flush() {
            if (pending != null && call.isReady()) {
                call.onNext(pending);
                pending = null;
            }
        }
    }
}
