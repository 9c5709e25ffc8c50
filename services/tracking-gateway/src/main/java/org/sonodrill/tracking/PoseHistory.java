package org.sonodrill.tracking;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.Timings;

/** A marker's recent poses, and the instants at which the tracker said that it had none. */
final class PoseHistory {
    /** Admits two missing poses at 60 Hz, and a tracker of 20 Hz. */
    static final long MAX_GAP_NANOS = Timings.MAX_POSE_GAP.toNanos();

    /** The poses this near an instant are fitted. No volume waits for them: those that have come will do. */
    private static final long FIT_NANOS = 55_000_000;

    /** Two seconds of a 500 Hz tracker. */
    private static final int CAPACITY = 1000;

    private final NavigableMap<Long, Optional<Pose<Frame.Tracker, Frame.Marker>>> samples = new TreeMap<>();

    /** Adds a sample, unless it is no newer than the last: what has been interpolated is never revised. */
    void add(long nanos, Optional<Pose<Frame.Tracker, Frame.Marker>> trackerFromMarker) {
        if (!reaches(nanos)) {
            samples.put(nanos, trackerFromMarker);
        }
        if (samples.size() > CAPACITY) {
            samples.pollFirstEntry();
        }
    }

    /** Says whether there is an answer for an instant, or never will be. */
    boolean reaches(long nanos) {
        return samples.ceilingKey(nanos) != null;
    }

    /** Returns the pose at an instant, if the marker was seen just before and just after it. */
    Optional<Pose<Frame.Tracker, Frame.Marker>> at(long nanos) {
        return between(nanos).map(interpolated -> ConstantVelocityFit.refine(interpolated, seenAround(nanos)));
    }

    /** As {@link #at}, from the two poses around the instant alone. */
    Optional<Pose<Frame.Tracker, Frame.Marker>> between(long nanos) {
        Map.Entry<Long, Optional<Pose<Frame.Tracker, Frame.Marker>>> before = samples.floorEntry(nanos);
        Map.Entry<Long, Optional<Pose<Frame.Tracker, Frame.Marker>>> after = samples.ceilingEntry(nanos);
        if (before == null || after == null) {
            return Optional.empty();
        }
        long gap = after.getKey() - before.getKey();
        if (gap > MAX_GAP_NANOS) {
            return Optional.empty();
        }
        double fraction = gap == 0 ? 0 : (double) (nanos - before.getKey()) / (double) gap;
        return before.getValue().flatMap(first -> after.getValue().map(second -> first.towards(second, fraction)));
    }

    private Map<Double, Pose<Frame.Tracker, Frame.Marker>> seenAround(long nanos) {
        Map<Double, Pose<Frame.Tracker, Frame.Marker>> poses = new TreeMap<>();
        samples.subMap(nanos - FIT_NANOS, true, nanos + FIT_NANOS, true)
                .forEach((at, sample) -> sample.ifPresent(pose -> poses.put((double) (at - nanos) / 1e9, pose)));
        return poses;
    }
}
