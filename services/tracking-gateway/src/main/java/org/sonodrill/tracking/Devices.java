package org.sonodrill.tracking;

import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.Wrench;

/** The devices of one operation: hands each message to the one that it names, and knows why no volumes come out. */
final class Devices {
    private static final long MAX_BUDGET_NANOS = 60_000_000_000L;
    private static final long SILENCE_NANOS = 1_000_000_000;
    private static final int MAX_UNUSED_NAMES = 8;

    private final DeviceName imageName;
    private final TrackedTool<Frame.Probe> probe;
    private final TrackedTool<Frame.Drill> drill;
    private final ForceSensor sensor;
    private final VolumeStamper stamper;

    /** A misspelt name is the commonest reason for a connection that is up and yields nothing. */
    private final Set<String> unused = new TreeSet<>();

    private long lastImageNanos;
    private @Nullable Drop lastDrop;

    Devices(TrackingSetup setup, Consumer<TrackedVolume> volumes, Consumer<Wrench> wrenches, Consumer<Drop> drops) {
        check(setup);
        imageName = DeviceName.of(setup.getImageName());
        probe = new TrackedTool<>(
                DeviceName.of(setup.getProbeMarkerName()), pose("marker_from_probe", setup.getMarkerFromProbe()));
        drill = new TrackedTool<>(
                DeviceName.of(setup.getDrillMarkerName()), pose("marker_from_drill", setup.getMarkerFromDrill()));
        sensor = new ForceSensor(DeviceName.of(setup.getForceName()), DeviceName.of(setup.getTorqueName()), wrenches);
        stamper = new VolumeStamper(
                probe,
                drill,
                setup.getFrameBudgetNs(),
                volumes.andThen(sent -> lastDrop = null),
                drops.andThen(drop -> lastDrop = drop));
    }

    private static void check(TrackingSetup setup) {
        if (Stream.of(setup.getImageName(), setup.getProbeMarkerName(), setup.getDrillMarkerName())
                .anyMatch(String::isEmpty)) {
            throw new IllegalArgumentException("image_name, probe_marker_name and drill_marker_name must all be set");
        }
        if (setup.getForceName().isEmpty() != setup.getTorqueName().isEmpty()) {
            throw new IllegalArgumentException("set both force_name and torque_name, or neither");
        }
        Set<String> cutNames = new HashSet<>();
        for (String name : new String[] {
            setup.getImageName(),
            setup.getProbeMarkerName(),
            setup.getDrillMarkerName(),
            setup.getForceName(),
            setup.getTorqueName()
        }) {
            if (!name.isEmpty() && !cutNames.add(DeviceName.of(name).cut())) {
                throw new IllegalArgumentException("two device names start with \""
                        + DeviceName.of(name).cut() + "\", and OpenIGTLink may cut names to 20 bytes; rename one");
            }
        }
        if (setup.getFrameBudgetNs() <= 0 || setup.getFrameBudgetNs() > MAX_BUDGET_NANOS) {
            throw new IllegalArgumentException(
                    "frame_budget_ns must be positive and at most a minute, but is " + setup.getFrameBudgetNs());
        }
    }

    private static <T extends Frame> Pose<Frame.Marker, T> pose(String field, RigidTransform transform) {
        try {
            return Messages.pose(transform);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(field + " is unset or invalid: " + e.getMessage(), e);
        }
    }

    void accept(IgtlMessage message, long nowNanos) {
        stamper.expire(nowNanos);
        if (message instanceof IgtlMessage.Image image && imageName.matches(image.deviceName())) {
            lastImageNanos = nowNanos;
            stamper.add(image, nowNanos);
        } else {
            // One list of tools holds both markers, so each is asked.
            boolean used = probe.accept(message, nowNanos);
            used |= drill.accept(message, nowNanos);
            if (!used && !sensor.accept(message, nowNanos)) {
                noteUnused(message);
            }
        }
        stamper.release();
    }

    private void noteUnused(IgtlMessage message) {
        String name = message.deviceName();
        if (!name.isEmpty() && unused.size() < MAX_UNUSED_NAMES) {
            unused.add(name.substring(0, Math.min(name.length(), 60)).replaceAll("\\p{Cc}", "?"));
        }
    }

    String problem(long nowNanos) {
        stamper.expire(nowNanos);
        String hint = unused.isEmpty() ? "" : " (received but not used: " + String.join(", ", unused) + ")";
        if (lastImageNanos == 0 || nowNanos - lastImageNanos > SILENCE_NANOS) {
            return "no volumes named " + imageName.full() + " are arriving" + hint;
        }
        if (lastDrop == Drop.PROBE_POSE_OVERDUE || lastDrop == Drop.DRILL_POSE_OVERDUE) {
            return probe.isBadlyTimed() || drill.isBadlyTimed()
                    ? "the tracker's poses carry no timestamp, or its clock is ahead of this computer's"
                    : lastDrop.words + hint;
        }
        return lastDrop == null ? "" : lastDrop.words;
    }
}
