package org.sonodrill.tracking;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.TrackingStatus;

/**
 * A marker that is fixed to the arms' bases, in whose frame the tools' poses are given. Its turning noise acts on them
 * over a long lever, so its pose is averaged for as long as it stands still in the camera's frame.
 */
final class ReferenceMarker {
    /** The mean's time constant. At 60 Hz it leaves an eleventh of the noise. */
    private static final double AVERAGING_NANOS = 1e9;

    /** A tool that jumps this far against the reference, and by under a third of it in the camera's frame, has stood still. */
    private static final double MOVED_METRES = 0.001;

    private static final Fault FROZEN =
            new Fault(DeviceFaultKind.DEVICE_FAULT_KIND_POSE_FROZEN, "the pose of the reference marker is frozen");

    private final MarkerReader reader;
    private final PoseHistory means = new PoseHistory();
    private @Nullable Pose<Frame.Tracker, Frame.Marker> mean;
    private long averaged;
    private long meanNanos;
    private int jumps;
    private long jumpNanos = Long.MIN_VALUE;
    private @Nullable Pose<Frame.Tracker, Frame.Marker> beforeJump;

    /** Where it belongs, while it is known to have been moved. */
    private @Nullable Pose<Frame.Tracker, Frame.Marker> home;

    ReferenceMarker(DeviceName name, DeviceClock clock, long repeatNanos) {
        reader = new MarkerReader(name, clock, repeatNanos, this::add);
    }

    /** Says whether a marker's poses come in a reference's frame already, as ProbeToTable does for TableToTracker. */
    static boolean isGivenAgainst(String marker, String reference) {
        return marker.endsWith("To" + reference.replaceFirst("(?<=.)To[A-Z].*", ""));
    }

    boolean accept(IgtlMessage message, long nowNanos) {
        return reader.accept(message, nowNanos);
    }

    private void add(MarkerReader.Sample sample) {
        means.add(sample.nanos(), sample.pose().map(seen -> average(seen, sample.nanos())));
    }

    private Pose<Frame.Tracker, Frame.Marker> average(Pose<Frame.Tracker, Frame.Marker> seen, long nanos) {
        if (mean != null && !ConstantVelocityFit.isNoise(mean, seen)) {
            jumps++;
            jumpNanos = nanos;
            beforeJump = mean;
            averaged = 0;
        }
        // The plain mean of the first samples, and then an exponential one. A gap gives no sample more weight.
        double elapsed = (double) Math.min(nanos - meanNanos, PoseHistory.MAX_GAP_NANOS);
        double weight = Math.max(1.0 / (double) ++averaged, elapsed / AVERAGING_NANOS);
        mean = mean == null ? seen : mean.towards(seen, weight);
        meanNanos = nanos;
        if (home != null && ConstantVelocityFit.isNoise(home, mean)) {
            home = null;
        }
        return mean;
    }

    /**
     * Takes a tool's step between two samples. A bumped camera moves the tools with the reference; if the reference
     * alone has jumped, it has left its place.
     */
    void witness(long sinceNanos, double inCameraMetres, double inReferenceMetres) {
        if (home == null && jumpNanos > sinceNanos && inReferenceMetres > Math.max(MOVED_METRES, 3 * inCameraMetres)) {
            home = beforeJump;
        }
    }

    boolean hasMoved() {
        return home != null;
    }

    boolean reaches(long nanos) {
        return means.reaches(nanos);
    }

    /** Returns what takes a pose of an instant from the camera's frame to this marker's, if it was seen then. */
    Optional<Pose<Frame.Tracker, Frame.Tracker>> fromCameraAt(long nanos) {
        return means.between(nanos).map(Pose::inverse).map(back -> new Pose<>(back.rotation(), back.origin()));
    }

    boolean isLostIn(IgtlMessage.Image image) {
        return reader.isLostIn(image);
    }

    Optional<Fault> fault(long nowNanos) {
        return reader.fault(DropReason.REFERENCE_LOST, FROZEN, nowNanos)
                .or(() -> hasMoved() ? Optional.of(DropReason.REFERENCE_MOVED.fault()) : Optional.empty());
    }

    void report(TrackingStatus.Builder status, long nowNanos) {
        DeviceReport.Builder report = reader.report();
        reader.latest(nowNanos).map(Messages::message).ifPresent(report::setTrackerFromTool);
        status.setReferenceMarker(report).setReferenceJumps(jumps);
    }
}
