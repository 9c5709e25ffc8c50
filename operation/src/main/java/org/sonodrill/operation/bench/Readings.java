package org.sonodrill.operation.bench;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.MarkerRole;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** The latest minute of the markers' poses, and the newest volume. Any thread may add to them. */
public final class Readings {
    private static final long KEPT_NANOS = 60_000_000_000L;

    record Sighting(long nanos, Pose<Frame.Tracker, Frame.Marker> trackerFromMarker) {}

    record Image(long nanos, Volume volume) {}

    @GuardedBy("this")
    private final Deque<MarkerSample> markers = new ArrayDeque<>();

    private volatile @Nullable TrackedVolume newest;

    Readings() {}

    public synchronized void onMarker(MarkerSample sample) {
        markers.add(sample);
        while (markers.element().getAcquiredNs() < sample.getAcquiredNs() - KEPT_NANOS) {
            markers.remove();
        }
    }

    public void onVolume(TrackedVolume volume) {
        newest = volume;
    }

    synchronized List<Sighting> since(Arm tool, long nanos) {
        return markers.stream()
                .filter(sample -> isOf(tool, sample) && sample.getAcquiredNs() >= nanos)
                .map(sample -> new Sighting(sample.getAcquiredNs(), Messages.pose(sample.getTrackerFromMarker())))
                .toList();
    }

    List<Pose<Frame.Tracker, Frame.Marker>> posesSince(Arm tool, long nanos) {
        return since(tool, nanos).stream().map(Sighting::trackerFromMarker).toList();
    }

    private static boolean isOf(Arm tool, MarkerSample sample) {
        return sample.getTool()
                == (tool == Arm.ARM_DRILL ? MarkerRole.MARKER_ROLE_DRILL : MarkerRole.MARKER_ROLE_PROBE);
    }

    /** Returns the newest volume, if it is stamped after an instant. */
    Optional<Image> imageAfter(long nanos) {
        return Optional.ofNullable(newest)
                .filter(frame -> frame.getStamp().getAcquiredNs() > nanos)
                .map(frame -> new Image(frame.getStamp().getAcquiredNs(), volume(frame.getVolume())));
    }

    private static Volume volume(UltrasoundVolume image) {
        Vec3 spacing = Messages.vec(image.getSpacingM());
        return Volume.ofUnsignedBytes(
                new Grid(
                        image.getWidth(),
                        image.getElevation(),
                        image.getDepth(),
                        Messages.vec(image.getOriginM()),
                        Vec3.X.times(spacing.x()),
                        Vec3.Y.times(spacing.y()),
                        Vec3.Z.times(spacing.z())),
                image.getVoxels().toByteArray());
    }
}
