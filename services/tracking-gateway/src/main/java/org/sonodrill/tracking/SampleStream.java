package org.sonodrill.tracking;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.sonodrill.v1.MarkerSample;

/** The serving end of a stream that queues, so that a watcher gets every sample. A slow one holds up nobody. */
final class SampleStream {
    /** Half a minute of two markers at 60 Hz. A watcher that is further behind loses the oldest. */
    private static final int MAX_WAITING = 4096;

    private final Map<ServerCallStreamObserver<MarkerSample>, Deque<MarkerSample>> waiting = new ConcurrentHashMap<>();

    /** Adds a watcher; call it from the RPC's handler. */
    void add(StreamObserver<MarkerSample> response) {
        var call = (ServerCallStreamObserver<MarkerSample>) response;
        Deque<MarkerSample> queue = new ArrayDeque<>();
        call.setOnReadyHandler(() -> flush(call, queue));
        call.setOnCancelHandler(() -> waiting.remove(call));
        waiting.put(call, queue);
    }

    void publish(MarkerSample sample) {
        waiting.forEach((call, queue) -> {
            synchronized (queue) {
                if (queue.size() == MAX_WAITING) {
                    queue.remove();
                }
                queue.add(sample);
            }
            flush(call, queue);
        });
    }

    private static void flush(ServerCallStreamObserver<MarkerSample> call, Deque<MarkerSample> queue) {
        synchronized (queue) {
            while (!queue.isEmpty() && call.isReady()) {
                call.onNext(queue.remove());
            }
        }
    }
}
