package org.sonodrill.kit;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.sonodrill.clock.Clock;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.RecordingGrpc;
import org.sonodrill.v1.WatchRequest;

/**
 * Serves what a core took in and gave out, for recording. Unlike a {@link Broadcast} it queues for a slow watcher,
 * but only up to a limit, and it never holds up the publisher.
 */
public final class EventLog extends RecordingGrpc.RecordingImplBase {
    private static final long MAX_QUEUED_BYTES = 48 << 20;

    private final Clock clock;
    private final long instance = ThreadLocalRandom.current().nextLong();
    private final List<Watcher> watchers = new ArrayList<>();
    private long index;
    private long dropped;

    public EventLog(Clock clock) {
        this.clock = clock;
    }

    /** A recorder whose disk is slow stops reading, and one whose disk has failed leaves, so these show both. */
    void exportTo(PrometheusRegistry registry) {
        GaugeWithCallback.builder()
                .name("sonodrill_recorders")
                .help("Recorders that are reading this service's events.")
                .callback(gauge -> gauge.call(watching()))
                .register(registry);
        CounterWithCallback.builder()
                .name("sonodrill_recording_events_dropped_total")
                .help("Events that were left out because a recorder did not keep up.")
                .callback(counter -> counter.call(dropped()))
                .register(registry);
    }

    private synchronized double watching() {
        return watchers.size();
    }

    private synchronized double dropped() {
        return (double) dropped;
    }

    /** Counts an event. Its content is asked for, at once, only if somebody watches. */
    public synchronized void publish(Consumer<Event.Builder> content) {
        index++;
        if (!watchers.isEmpty()) {
            Event.Builder builder = numbered();
            content.accept(builder);
            Event event = builder.build();
            for (Watcher watcher : watchers) {
                dropped += watcher.offer(event) ? 0 : 1;
            }
        }
    }

    @Override
    public synchronized void watchEvents(WatchRequest request, StreamObserver<Event> response) {
        var call = (ServerCallStreamObserver<Event>) response;
        var watcher = new Watcher(call);
        call.setOnReadyHandler(watcher::flush);
        call.setOnCancelHandler(() -> remove(watcher));
        watchers.add(watcher);
        watcher.offer(numbered().build());
    }

    private synchronized void remove(Watcher watcher) {
        watchers.remove(watcher);
    }

    private Event.Builder numbered() {
        return Event.newBuilder().setIndex(index).setInstance(instance).setAtNs(clock.nowNanos());
    }

    private static final class Watcher {
        private final ServerCallStreamObserver<Event> call;
        private final Deque<Event> queue = new ArrayDeque<>();
        private long queuedBytes;

        Watcher(ServerCallStreamObserver<Event> call) {
            this.call = call;
        }

        synchronized boolean offer(Event event) {
            boolean fits = queuedBytes + event.getSerializedSize() <= MAX_QUEUED_BYTES;
            if (fits) {
                queuedBytes += event.getSerializedSize();
                queue.add(event);
            }
            flush();
            return fits;
        }

        synchronized void flush() {
            while (!queue.isEmpty() && call.isReady()) {
                Event event = queue.remove();
                queuedBytes -= event.getSerializedSize();
                call.onNext(event);
            }
        }
    }
}
