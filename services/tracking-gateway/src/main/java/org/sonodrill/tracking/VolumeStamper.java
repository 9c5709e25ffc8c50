package org.sonodrill.tracking;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Consumer;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.ToolPoses;
import org.sonodrill.v1.TrackedVolume;

/** Keeps each volume until both markers' poses have passed its instant, and then stamps it or drops it. */
final class VolumeStamper {
    /** More than one, or a scanner that is faster than the tracker is late would never get a volume through. */
    private static final int MAX_WAITING = 8;

    private record Waiting(FrameStamp stamp, Image image) {}

    private final TrackedTool<Frame.Probe> probe;
    private final TrackedTool<Frame.Drill> drill;
    private final long budgetNanos;
    private final Consumer<TrackedVolume> volumes;
    private final Consumer<Drop> drops;
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private long lastAcquiredNanos;
    private long sequence;

    VolumeStamper(
            TrackedTool<Frame.Probe> probe,
            TrackedTool<Frame.Drill> drill,
            long budgetNanos,
            Consumer<TrackedVolume> volumes,
            Consumer<Drop> drops) {
        this.probe = probe;
        this.drill = drill;
        this.budgetNanos = budgetNanos;
        this.volumes = volumes;
        this.drops = drops;
    }

    void add(Image image, long nowNanos) {
        FrameStamp stamp = FrameStamp.newBuilder()
                .setAcquiredNs(image.timestampNanos())
                .setReceivedNs(nowNanos)
                .setDeadlineNs(image.timestampNanos() + budgetNanos)
                .build();
        Optional<Drop> fault = ProbeVolumes.fault(image).or(() -> timeFault(stamp));
        if (fault.isPresent()) {
            drops.accept(fault.get());
            return;
        }
        lastAcquiredNanos = stamp.getAcquiredNs();
        waiting.add(new Waiting(stamp, image));
        if (waiting.size() > MAX_WAITING) {
            waiting.remove();
            drops.accept(Drop.SUPERSEDED);
        }
    }

    private Optional<Drop> timeFault(FrameStamp stamp) {
        if (stamp.getAcquiredNs() == 0) {
            return Optional.of(Drop.NO_TIMESTAMP);
        }
        return switch (Stamps.freshness(stamp, stamp.getReceivedNs())) {
            case EXPIRED -> Optional.of(Drop.EXPIRED);
            case FROM_THE_FUTURE -> Optional.of(Drop.FROM_THE_FUTURE);
            case FRESH -> stamp.getAcquiredNs() > lastAcquiredNanos ? Optional.empty() : Optional.of(Drop.OUT_OF_ORDER);
        };
    }

    /** Drops the volumes whose deadline passed while they waited. Call it before new poses are added. */
    void expire(long nowNanos) {
        while (!waiting.isEmpty() && Stamps.freshness(waiting.element().stamp, nowNanos) == Stamps.Freshness.EXPIRED) {
            long acquiredNanos = waiting.remove().stamp.getAcquiredNs();
            drops.accept(probe.reaches(acquiredNanos) ? Drop.DRILL_POSE_OVERDUE : Drop.PROBE_POSE_OVERDUE);
        }
    }

    /** Deals with the volumes that need wait no longer. */
    void release() {
        while (!waiting.isEmpty()) {
            long acquiredNanos = waiting.element().stamp.getAcquiredNs();
            if (!probe.reaches(acquiredNanos) || !drill.reaches(acquiredNanos)) {
                return;
            }
            send(waiting.remove());
        }
    }

    private void send(Waiting volume) {
        Optional<Pose<Frame.Tracker, Frame.Probe>> trackerFromProbe = probe.at(volume.stamp.getAcquiredNs());
        Optional<Pose<Frame.Tracker, Frame.Drill>> trackerFromDrill = drill.at(volume.stamp.getAcquiredNs());
        if (trackerFromProbe.isEmpty()) {
            drops.accept(Drop.PROBE_MARKER_LOST);
        } else if (trackerFromDrill.isEmpty()) {
            drops.accept(Drop.DRILL_MARKER_LOST);
        } else {
            volumes.accept(TrackedVolume.newBuilder()
                    .setStamp(volume.stamp.toBuilder().setSequence(++sequence))
                    .setTools(ToolPoses.newBuilder()
                            .setTrackerFromProbe(Messages.message(trackerFromProbe.get()))
                            .setTrackerFromDrill(Messages.message(trackerFromDrill.get())))
                    .setVolume(ProbeVolumes.convert(volume.image))
                    .build());
        }
    }
}
