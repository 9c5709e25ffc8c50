package org.sonodrill.tracking;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Consumer;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.ToolPoses;
import org.sonodrill.v1.TrackedVolume;

/** Keeps each volume until both markers' poses have passed its instant, and then stamps it or drops it. */
final class VolumeStamper {
    /** More than one, or a scanner that is faster than the tracker is late would never get a volume through. */
    private static final int MAX_WAITING = 8;

    private final TrackedTool<Frame.Probe> probe;
    private final TrackedTool<Frame.Drill> drill;
    private final Consumer<TrackedVolume> volumes;
    private final Consumer<DropReason> drops;
    private final Deque<Scanner.Volume> waiting = new ArrayDeque<>();
    private long sequence;

    VolumeStamper(
            TrackedTool<Frame.Probe> probe,
            TrackedTool<Frame.Drill> drill,
            Consumer<TrackedVolume> volumes,
            Consumer<DropReason> drops) {
        this.probe = probe;
        this.drill = drill;
        this.volumes = volumes;
        this.drops = drops;
    }

    void add(Scanner.Volume volume) {
        Optional<DropReason> lost = probe.lostIn(volume.image()).or(() -> drill.lostIn(volume.image()));
        lost.ifPresentOrElse(drops, () -> waiting.add(volume));
        if (waiting.size() > MAX_WAITING) {
            waiting.remove();
            drops.accept(DropReason.SUPERSEDED);
        }
    }

    /** Drops the volumes whose deadline passed while they waited. Call it before new poses are added. */
    void expire(long nowNanos) {
        while (!waiting.isEmpty()
                && Stamps.freshness(waiting.element().stamp(), nowNanos) == Stamps.Freshness.EXPIRED) {
            long posedNanos = waiting.remove().posedNanos();
            drops.accept(probe.reaches(posedNanos) ? drill.whyOverdue() : probe.whyOverdue());
        }
    }

    /** Deals with the volumes that need wait no longer. */
    void release() {
        while (!waiting.isEmpty()) {
            long posedNanos = waiting.element().posedNanos();
            if (!probe.reaches(posedNanos) || !drill.reaches(posedNanos)) {
                return;
            }
            send(waiting.remove());
        }
    }

    private void send(Scanner.Volume volume) {
        Optional<Pose<Frame.Tracker, Frame.Probe>> trackerFromProbe = probe.at(volume.posedNanos());
        Optional<Pose<Frame.Tracker, Frame.Drill>> trackerFromDrill = drill.at(volume.posedNanos());
        if (trackerFromProbe.isEmpty()) {
            drops.accept(probe.whyUnseen());
        } else if (trackerFromDrill.isEmpty()) {
            drops.accept(drill.whyUnseen());
        } else {
            volumes.accept(TrackedVolume.newBuilder()
                    .setStamp(volume.stamp().toBuilder().setSequence(++sequence))
                    .setTools(ToolPoses.newBuilder()
                            .setTrackerFromProbe(Messages.message(trackerFromProbe.get()))
                            .setTrackerFromDrill(Messages.message(trackerFromDrill.get())))
                    .setVolume(ProbeVolumes.convert(volume.image()))
                    .build());
        }
    }
}
