package org.sonodrill.console;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sonodrill.kit.Subscription;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc;

/** Draws a few of the volumes each second, with their surfaces and fits. One thread calls {@link #step}. */
final class SliceSampler implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofMillis(200);

    /** After this long, a stage behind the scanner has dropped the frame, or has died. */
    private static final Duration WAIT_FOR_FIT = Duration.ofMillis(250);

    private static final int FRAMES_KEPT = 8;

    private final SliceView view;
    private final Subscription<BoneSurface> surfaceWatch;
    private final Deque<BoneSurface> surfaces = new ConcurrentLinkedDeque<>();
    private final Deque<Measurement> measurements = new ConcurrentLinkedDeque<>();
    private final Subscription<TrackedVolume> volumeWatch;
    private final AtomicReference<@Nullable TrackedVolume> newest = new AtomicReference<>();
    private @Nullable TrackedVolume pending;
    private long pendingSinceNanos;
    private boolean wasWhole;
    private volatile @Nullable Stamped<ObjectNode> latest;

    SliceSampler(Channels channels, Chart chart) {
        view = new SliceView(chart);
        surfaceWatch = Subscription.to(
                "the page's surfaces",
                SegmentationGrpc.newStub(channels.segmentation())::watchSurfaces,
                surface -> keep(surfaces, surface));
        volumeWatch = Subscription.to(
                "the page's volumes",
                TrackingGatewayGrpc.newStub(channels.tracking())::watchThinnedVolumes,
                newest::set);
    }

    void offer(Measurement measurement) {
        keep(measurements, measurement);
    }

    @Nullable
    Stamped<ObjectNode> latest() {
        return latest;
    }

    void step(long nowNanos) {
        if (pending == null && nowNanos - pendingSinceNanos >= PAUSE.toNanos()) {
            pending = newest.getAndSet(null);
            pendingSinceNanos = pending == null ? pendingSinceNanos : nowNanos;
        }
        TrackedVolume volume = pending;
        if (volume == null) {
            return;
        }
        FrameStamp stamp = volume.getStamp();
        Measurement measurement = find(measurements, Measurement::getStamp, stamp);
        BoneSurface surface = find(surfaces, BoneSurface::getStamp, stamp);
        boolean whole = measurement != null && surface != null;
        if (!whole && nowNanos - pendingSinceNanos <= WAIT_FOR_FIT.toNanos()) {
            return;
        }
        pending = null;
        boolean wholeBefore = wasWhole;
        wasWhole = whole;
        // One dropped frame should not make the overlay flicker.
        if (whole || !wholeBefore) {
            latest = new Stamped<>(view.of(volume.getVolume(), surface, measurement), stamp.getAcquiredNs());
        }
    }

    private static <T> void keep(Deque<T> recent, T frame) {
        recent.addFirst(frame);
        if (recent.size() > FRAMES_KEPT) {
            recent.removeLast();
        }
    }

    private static <T> @Nullable T find(Deque<T> recent, Function<T, FrameStamp> stampOf, FrameStamp wanted) {
        return recent.stream()
                .filter(frame -> stampOf.apply(frame).getAcquiredNs() == wanted.getAcquiredNs())
                .findFirst()
                .orElse(null);
    }

    @Override
    public void close() {
        volumeWatch.close();
        surfaceWatch.close();
    }
}
