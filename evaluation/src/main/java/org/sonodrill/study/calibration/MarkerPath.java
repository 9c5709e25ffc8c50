package org.sonodrill.study.calibration;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.MarkerRole;
import org.sonodrill.v1.MarkerSample;

/** A marker's pose at any instant, between the means of its samples just before and just after, which have less noise. */
final class MarkerPath {
    /** Seven samples at 60 Hz. An arm's error changes more slowly. */
    private static final long HALF_WINDOW_NANOS = 55_000_000;

    private final NavigableMap<Long, Pose<Frame.Tracker, Frame.Marker>> samples = new TreeMap<>();

    MarkerPath(List<MarkerSample> all, MarkerRole role) {
        all.stream()
                .filter(sample -> sample.getTool() == role)
                .forEach(sample -> samples.put(sample.getAcquiredNs(), Messages.pose(sample.getTrackerFromMarker())));
    }

    /** Says whether the marker was seen on both sides of an instant, and near it. */
    boolean covers(long nanos) {
        Map<Long, ?> before = samples.subMap(nanos - HALF_WINDOW_NANOS, true, nanos, false);
        Map<Long, ?> after = samples.subMap(nanos, true, nanos + HALF_WINDOW_NANOS, true);
        return !before.isEmpty() && !after.isEmpty();
    }

    /** The instant must be covered. */
    Pose<Frame.Tracker, Frame.Marker> at(long nanos) {
        Map<Long, Pose<Frame.Tracker, Frame.Marker>> before =
                samples.subMap(nanos - HALF_WINDOW_NANOS, true, nanos, false);
        Map<Long, Pose<Frame.Tracker, Frame.Marker>> after =
                samples.subMap(nanos, true, nanos + HALF_WINDOW_NANOS, true);
        double earlier = meanOffset(before.keySet(), nanos);
        double later = meanOffset(after.keySet(), nanos);
        return mean(before.values()).towards(mean(after.values()), earlier / (earlier - later));
    }

    private static double meanOffset(Collection<Long> instants, long nanos) {
        return instants.stream().mapToLong(instant -> instant - nanos).average().orElseThrow();
    }

    /** Returns the mean of poses that lie close together. There must be one. */
    static <A extends Frame, B extends Frame> Pose<A, B> mean(Collection<Pose<A, B>> poses) {
        Pose<A, B> mean = poses.iterator().next();
        int count = 0;
        for (Pose<A, B> pose : poses) {
            mean = mean.towards(pose, 1.0 / ++count);
        }
        return mean;
    }
}
