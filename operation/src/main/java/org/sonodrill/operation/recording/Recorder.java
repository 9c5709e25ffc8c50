package org.sonodrill.operation.recording;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.clock.Clock;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Subscription;
import org.sonodrill.operation.run.Attendant;
import org.sonodrill.operation.run.Session;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.RecordingGrpc;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.WatchRequest;
import org.sonodrill.v1.Wrench;

/**
 * Records one live operation, as a client of the services wherever they run. Nothing that befalls its disk reaches
 * them or throws: it is logged and reported.
 */
@API(status = API.Status.INTERNAL)
public final class Recorder implements Attendant {
    public static final String FILE_NAME = "recording.mcap";

    private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Duration LAST_CALL = Duration.ofSeconds(2);
    private static final long POLL_NANOS = 5_000_000;

    private final Disk disk;
    private final Scribe scribe;
    private final Function<Endpoint, Peer> connect;
    private final Duration patience;
    private final List<Source> sources = new CopyOnWriteArrayList<>();
    private final List<Runnable> hangUps = new CopyOnWriteArrayList<>();
    private boolean cleared;
    private @Nullable RecordingReport report;

    /**
     * Makes a recorder for a file that does not exist yet.
     *
     * @param allSlices whether to keep the slices that segmentation read for every frame, or for one a second
     * @param connect opens a new connection. On a shared one, a slow disk would use up the flow-control window
     */
    public Recorder(Path file, boolean allSlices, Function<Endpoint, Peer> connect) {
        this(Disk.at(file), allSlices, connect, PATIENCE);
    }

    Recorder(Disk disk, boolean allSlices, Function<Endpoint, Peer> connect, Duration patience) {
        this.disk = disk;
        this.connect = connect;
        this.patience = patience;
        scribe = new Scribe(disk, allSlices, this::hangUp);
    }

    @Override
    public void join(Session session) {
        join(session.setups(), session.clock());
    }

    void join(Setups setups, Clock clock) {
        scribe.addExtra(Format.TRACKING_SETUP, clock.nowNanos(), setups.tracking());
        scribe.addExtra(Format.ROBOT_SETUP, clock.nowNanos(), setups.robot());
        for (Endpoint service : List.of(Endpoint.SEGMENTATION, Endpoint.REGISTRATION, Endpoint.ESTIMATOR_MPC)) {
            Peer peer = connect.apply(service);
            var source = new Source(service.toString(), peer);
            sources.add(source);
            own(Subscription.to(RecordingGrpc.newStub(peer.channel())::watchEvents, source::take), peer);
        }
        Peer tracking = connect.apply(Endpoint.TRACKING_GATEWAY);
        own(
                Subscription.<Wrench>to(
                        TrackingGatewayGrpc.newStub(tracking.channel())::watchWrench,
                        wrench -> scribe.addExtra(Format.FORCE, wrench.getAcquiredNs(), wrench)),
                tracking);
        if (!setups.tracking().getTruthMarkerName().isEmpty()) {
            hangUps.add(Subscription.<MarkerSample>to(
                    TrackingGatewayGrpc.newStub(tracking.channel())::watchMarkers,
                    sample -> scribe.addExtra(Format.MARKERS, sample.getAcquiredNs(), sample))::close);
        }
        scribe.start();
        await(() -> sources.stream().allMatch(source -> source.newest != null));
    }

    @Override
    public void cleared() {
        cleared = true;
    }

    /** Takes in what the services have sent so far, and ends the file. A run that was never cleared leaves none. */
    @Override
    public void leave() {
        if (cleared && scribe.isOpen()) {
            sources.forEach(Source::askForLast);
            await(() -> sources.stream().allMatch(Source::hasCaughtUp));
        }
        hangUp();
        sources.forEach(Source::markWhatIsMissing);
        RecordingReport written = scribe.finish(patience);
        if (cleared) {
            report = sources.stream()
                    .filter(source -> source.newest == null && written.complete())
                    .findFirst()
                    .map(mute -> new RecordingReport(false, written.bytes(), 0, mute.service + " sent no events"))
                    .orElse(written);
        } else {
            try {
                disk.discard();
            } catch (IOException e) {
                LOG.warn("An empty recording stays behind: {}", e.getMessage());
            }
        }
    }

    /** Says how it went, once the operation is over; nothing if that was never cleared. */
    public Optional<RecordingReport> report() {
        return Optional.ofNullable(report);
    }

    private void own(Subscription<?> subscription, Peer peer) {
        hangUps.add(subscription::close);
        hangUps.add(peer::close);
    }

    private void hangUp() {
        hangUps.forEach(Runnable::run);
    }

    private void await(BooleanSupplier condition) {
        long start = System.nanoTime();
        while (scribe.isOpen()
                && !condition.getAsBoolean()
                && !Thread.currentThread().isInterrupted()
                && System.nanoTime() - start < patience.toNanos()) {
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** One service's stream of events. */
    private final class Source {
        private final String service;
        private final Peer peer;
        private volatile @Nullable Event newest;
        private volatile boolean ended;
        private Optional<Event> last = Optional.empty();

        Source(String service, Peer peer) {
            this.service = service;
            this.peer = peer;
        }

        void take(Event event) {
            if (!ended) {
                scribe.add(service, event);
                newest = event;
            }
        }

        /** A new stream begins by saying how far the service has got. */
        void askForLast() {
            try (Context.CancellableContext call = Context.current().withCancellation()) {
                call.run(() -> last = Optional.of(RecordingGrpc.newBlockingStub(peer.channel())
                        .withDeadlineAfter(LAST_CALL.toNanos(), NANOSECONDS)
                        .watchEvents(WatchRequest.getDefaultInstance())
                        .next()));
            } catch (StatusRuntimeException gone) {
                // A service that has died has nothing more to send.
            }
        }

        boolean hasCaughtUp() {
            Event seen = newest;
            return seen == null
                    || last.isEmpty()
                    || (seen.getInstance() == last.get().getInstance()
                            && seen.getIndex() >= last.get().getIndex());
        }

        /** The service's own count shows a gap at the very end. */
        void markWhatIsMissing() {
            ended = true;
            if (!hasCaughtUp()) {
                scribe.endWith(service, last.orElseThrow());
            }
        }
    }
}
