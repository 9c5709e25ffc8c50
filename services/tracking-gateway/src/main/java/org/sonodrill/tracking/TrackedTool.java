package org.sonodrill.tracking;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.TrackingSetup;

/** Follows one tool's marker through the tracker's messages, and knows the ways in which it can be lost or frozen. */
final class TrackedTool<T extends Frame> {
    private static final long SILENCE_NANOS = Timings.MARKER_TIMEOUT.toNanos();

    /** The reasons to drop a volume that name this tool. */
    record Drops(DropReason lost, DropReason frozen, DropReason overdue) {
        static final Drops PROBE =
                new Drops(DropReason.PROBE_MARKER_LOST, DropReason.PROBE_POSE_FROZEN, DropReason.PROBE_POSE_OVERDUE);
        static final Drops DRILL =
                new Drops(DropReason.DRILL_MARKER_LOST, DropReason.DRILL_POSE_FROZEN, DropReason.DRILL_POSE_OVERDUE);
    }

    private final DeviceName name;
    private final Pose<Frame.Marker, T> markerFromTool;
    private final Drops drops;
    private final DeviceClock clock;
    private final long repeatNanos;
    private final PoseHistory history = new PoseHistory();

    /** If so, a list of tools without it says that it is out of view. */
    private boolean comesInLists;

    private @Nullable Pose<Frame.Tracker, Frame.Marker> latest;
    private long changedNanos;
    private long changeArrivedNanos;
    private boolean frozen;

    TrackedTool(DeviceName name, Pose<Frame.Marker, T> markerFromTool, Drops drops, TrackingSetup setup) {
        this.name = name;
        this.markerFromTool = markerFromTool;
        this.drops = drops;
        clock = new DeviceClock("the tracker", setup.getTrackerTiming());
        repeatNanos = setup.getPoseRepeatNs();
    }

    /** Returns whether the message was about this tool. */
    boolean accept(IgtlMessage message, long nowNanos) {
        if (message instanceof TrackingData list) {
            return acceptList(list, nowNanos);
        }
        if (!name.matches(message.deviceName())) {
            return false;
        }
        if (message instanceof Transform transform) {
            add(message, "TransformStatus", transform.matrix().rigid(), nowNanos);
        } else if (message instanceof Position position) {
            add(message, "TransformStatus", position.rigid(), nowNanos);
        } else {
            return false;
        }
        comesInLists = false;
        return true;
    }

    private boolean acceptList(TrackingData list, long nowNanos) {
        Optional<TrackingData.Tool> tool =
                list.tools().stream().filter(t -> name.matches(t.name())).findFirst();
        comesInLists |= tool.isPresent();
        if (comesInLists) {
            add(list, name.full() + "Status", tool.flatMap(t -> t.matrix().rigid()), nowNanos);
        }
        return comesInLists;
    }

    private void add(
            IgtlMessage message, String statusKey, Optional<Pose<Frame.Tracker, Frame.Marker>> sent, long nowNanos) {
        boolean timely = clock.check(message.timestampNanos(), false, nowNanos) == DeviceClock.Verdict.GOOD;
        long nanos = clock.toLocal(message.timestampNanos());
        // Most trackers send no status at all, so its absence cannot count against a pose.
        Map<String, String> metadata = message.envelope().metadata();
        boolean seen = metadata.getOrDefault(statusKey, "OK").equals("OK")
                && metadata.getOrDefault("TransformValid", "1").equals("1");
        Optional<Pose<Frame.Tracker, Frame.Marker>> pose = sent.filter(p -> seen && !isIdentity(p));
        if (pose.isEmpty() || !pose.get().equals(latest)) {
            latest = pose.orElse(null);
            changedNanos = nanos;
            changeArrivedNanos = nowNanos;
        }
        // A measurement has noise. So a pose that equals the last is no measurement, and a volume waits for the next.
        long repeated = nanos - changedNanos;
        long stuck = repeated > 0 ? repeated : nowNanos - changeArrivedNanos;
        frozen = stuck > repeatNanos + PoseHistory.MAX_GAP_NANOS;
        if (timely && (frozen || repeated <= repeatNanos)) {
            history.add(nanos, frozen ? Optional.empty() : pose);
        }
    }

    /** PlusServer's stand-in for a pose that it does not have. No real marker sits inside the camera. */
    private static boolean isIdentity(Pose<?, ?> pose) {
        return pose.origin().norm() == 0 && pose.rotation().log().norm() == 0;
    }

    /** PlusServer sends a volume whether or not its markers were in view, and says so among the frame's fields. */
    Optional<DropReason> lostIn(IgtlMessage.Image image) {
        String status = image.envelope().metadata().getOrDefault(name.full() + "TransformStatus", "OK");
        return status.equals("OK") ? Optional.empty() : Optional.of(drops.lost);
    }

    Optional<Fault> fault(long nowNanos) {
        if (clock.isSilent(SILENCE_NANOS, nowNanos)) {
            return Optional.of(new Fault(drops.lost.kind, drops.lost.words + ", or sends no " + name.full()));
        }
        return clock.fault()
                .or(() -> frozen || latest == null ? Optional.of(whyUnseen().fault()) : Optional.empty());
    }

    /** Says why there is no pose for an instant that has been reached. */
    DropReason whyUnseen() {
        return frozen ? drops.frozen : drops.lost;
    }

    /** Says why an instant has not been reached. */
    DropReason whyOverdue() {
        if (clock.verdict() == DeviceClock.Verdict.STEPPED) {
            return DropReason.CLOCK_STEP;
        }
        return frozen ? drops.frozen : drops.overdue;
    }

    DeviceReport report(long nowNanos) {
        DeviceReport.Builder report = clock.report();
        if (latest != null && !frozen && !clock.isSilent(SILENCE_NANOS, nowNanos)) {
            report.setTrackerFromTool(Messages.message(latest.times(markerFromTool)));
        }
        return report.build();
    }

    boolean reaches(long nanos) {
        return history.reaches(nanos);
    }

    /** The marker is interpolated and the tool follows, so that the tool stays rigid with it. */
    Optional<Pose<Frame.Tracker, T>> at(long nanos) {
        return history.at(nanos).map(trackerFromMarker -> trackerFromMarker.times(markerFromTool));
    }
}
