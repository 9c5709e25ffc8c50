package org.sonodrill.tracking;

import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.Timings;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;
import org.sonodrill.v1.DeviceReport;

/** Follows one marker through the tracker's messages, and knows the ways in which it can be lost or frozen. */
final class MarkerReader {
    private static final long SILENCE_NANOS = Timings.MARKER_TIMEOUT.toNanos();

    /** A pose as it was sent, or the tracker's word that it has none. Each is later than the last. */
    record Sample(long nanos, Optional<Pose<Frame.Tracker, Frame.Marker>> pose) {}

    private final DeviceName name;
    private final DeviceClock clock;
    private final long repeatNanos;
    private final Consumer<Sample> samples;

    /** If so, a list of tools without it says that it is out of view. */
    private boolean comesInLists;

    private @Nullable Pose<Frame.Tracker, Frame.Marker> latest;
    private long changedNanos;
    private long changeArrivedNanos;
    private long lastSampleNanos = Long.MIN_VALUE;
    private boolean frozen;

    MarkerReader(DeviceName name, DeviceClock clock, long repeatNanos, Consumer<Sample> samples) {
        this.name = name;
        this.clock = clock;
        this.repeatNanos = repeatNanos;
        this.samples = samples;
    }

    /** Returns whether the message was about this marker. */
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
        if (timely && (frozen || repeated <= repeatNanos) && nanos > lastSampleNanos) {
            lastSampleNanos = nanos;
            samples.accept(new Sample(nanos, frozen ? Optional.empty() : pose));
        }
    }

    /** PlusServer's stand-in for a pose that it does not have. No real marker sits inside the camera. */
    private static boolean isIdentity(Pose<?, ?> pose) {
        return pose.origin().norm() == 0 && pose.rotation().log().norm() == 0;
    }

    /** PlusServer sends a volume whether or not its markers were in view, and says so among the frame's fields. */
    boolean isLostIn(IgtlMessage.Image image) {
        return !image.envelope()
                .metadata()
                .getOrDefault(name.full() + "TransformStatus", "OK")
                .equals("OK");
    }

    Optional<Fault> fault(DropReason ifLost, Fault ifFrozen, long nowNanos) {
        if (clock.isSilent(SILENCE_NANOS, nowNanos)) {
            return Optional.of(new Fault(ifLost.kind, ifLost.words + ", or sends no " + name.full()));
        }
        return clock.fault()
                .or(() -> frozen ? Optional.of(ifFrozen) : Optional.empty())
                .or(() -> latest == null ? Optional.of(ifLost.fault()) : Optional.empty());
    }

    boolean isFrozen() {
        return frozen;
    }

    boolean hasClockStepped() {
        return clock.verdict() == DeviceClock.Verdict.STEPPED;
    }

    /** Returns the latest pose as it was sent, if the marker is in view. */
    Optional<Pose<Frame.Tracker, Frame.Marker>> latest(long nowNanos) {
        return frozen || clock.isSilent(SILENCE_NANOS, nowNanos) ? Optional.empty() : Optional.ofNullable(latest);
    }

    DeviceReport.Builder report() {
        return clock.report();
    }
}
