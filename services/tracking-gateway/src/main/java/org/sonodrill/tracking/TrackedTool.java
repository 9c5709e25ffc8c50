package org.sonodrill.tracking;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.MarkerRole;
import org.sonodrill.v1.MarkerSample;

/** Makes one tool's poses from its marker's, in the reference marker's frame if there is one. */
final class TrackedTool<T extends Frame> {
    /** So many samples wait for the reference's pose of their instant; older ones count as lost. */
    private static final int MAX_WAITING = 128;

    /** A tool's place in the API, and the reasons to drop a volume that name it. */
    record Role(MarkerRole marker, DropReason lost, DropReason frozen, DropReason overdue) {
        static final Role PROBE = new Role(
                MarkerRole.MARKER_ROLE_PROBE,
                DropReason.PROBE_MARKER_LOST,
                DropReason.PROBE_POSE_FROZEN,
                DropReason.PROBE_POSE_OVERDUE);
        static final Role DRILL = new Role(
                MarkerRole.MARKER_ROLE_DRILL,
                DropReason.DRILL_MARKER_LOST,
                DropReason.DRILL_POSE_FROZEN,
                DropReason.DRILL_POSE_OVERDUE);

        /** No volume waits for it, so its reasons are never given. */
        static final Role TRUTH = new Role(MarkerRole.MARKER_ROLE_TRUTH, DRILL.lost, DRILL.frozen, DRILL.overdue);
    }

    private record Seen(long nanos, Vec3 inCamera, Vec3 inReference) {}

    private final Role role;
    private final Pose<Frame.Marker, T> markerFromTool;
    private final MarkerReader reader;
    private final @Nullable ReferenceMarker reference;
    private final Consumer<MarkerSample> samples;
    private final Deque<MarkerReader.Sample> waiting = new ArrayDeque<>();
    private final PoseHistory history = new PoseHistory();
    private @Nullable Seen lastSeen;
    private @Nullable Pose<Frame.Tracker, Frame.Marker> latestInReference;

    /** Whether the last sample that was lost was lost through the reference. */
    private boolean lackedReference;

    TrackedTool(
            Role role,
            Function<Consumer<MarkerReader.Sample>, MarkerReader> reading,
            Pose<Frame.Marker, T> markerFromTool,
            @Nullable ReferenceMarker reference,
            Consumer<MarkerSample> samples) {
        this.role = role;
        this.markerFromTool = markerFromTool;
        this.reference = reference;
        this.samples = samples;
        reader = reading.apply(waiting::add);
    }

    /** Returns whether the message was about this tool. The reference must have been shown it first. */
    boolean accept(IgtlMessage message, long nowNanos) {
        boolean used = reader.accept(message, nowNanos);
        while (!waiting.isEmpty()
                && (reference == null
                        || reference.reaches(waiting.element().nanos())
                        || waiting.size() > MAX_WAITING)) {
            add(waiting.remove());
        }
        return used;
    }

    private void add(MarkerReader.Sample sample) {
        Optional<Pose<Frame.Tracker, Frame.Marker>> pose =
                sample.pose().flatMap(sent -> againstReference(sent, sample.nanos()));
        latestInReference = pose.orElse(null);
        if (pose.isEmpty()) {
            lackedReference = sample.pose().isPresent();
        }
        history.add(sample.nanos(), pose);
        pose.ifPresent(seen -> samples.accept(MarkerSample.newBuilder()
                .setAcquiredNs(sample.nanos())
                .setTool(role.marker)
                .setTrackerFromMarker(Messages.message(seen))
                .build()));
    }

    private Optional<Pose<Frame.Tracker, Frame.Marker>> againstReference(
            Pose<Frame.Tracker, Frame.Marker> sent, long nanos) {
        if (reference == null) {
            return Optional.of(sent);
        }
        Optional<Pose<Frame.Tracker, Frame.Marker>> pose =
                reference.fromCameraAt(nanos).map(fromCamera -> fromCamera.times(sent));
        if (pose.isEmpty() || reference.hasMoved()) {
            return Optional.empty();
        }
        var seen = new Seen(nanos, sent.origin(), pose.get().origin());
        if (lastSeen != null && !role.equals(Role.TRUTH)) {
            reference.witness(
                    lastSeen.nanos,
                    seen.inCamera.distanceTo(lastSeen.inCamera),
                    seen.inReference.distanceTo(lastSeen.inReference));
        }
        if (reference.hasMoved()) {
            return Optional.empty();
        }
        lastSeen = seen;
        return pose;
    }

    Optional<DropReason> lostIn(IgtlMessage.Image image) {
        if (reference != null && reference.isLostIn(image)) {
            return Optional.of(DropReason.REFERENCE_LOST);
        }
        return reader.isLostIn(image) ? Optional.of(role.lost) : Optional.empty();
    }

    Optional<Fault> fault(long nowNanos) {
        return reader.fault(role.lost, role.frozen.fault(), nowNanos);
    }

    /** Says why there is no pose for an instant that has been reached. */
    DropReason whyUnseen() {
        if (reference != null && lackedReference) {
            return reference.hasMoved() ? DropReason.REFERENCE_MOVED : DropReason.REFERENCE_LOST;
        }
        return reader.isFrozen() ? role.frozen : role.lost;
    }

    /** Says why an instant has not been reached. */
    DropReason whyOverdue() {
        if (reader.hasClockStepped()) {
            return DropReason.CLOCK_STEP;
        }
        if (waiting.size() > 1) {
            return DropReason.REFERENCE_LOST;
        }
        return reader.isFrozen() ? role.frozen : role.overdue;
    }

    DeviceReport report(long nowNanos) {
        DeviceReport.Builder report = reader.report();
        Optional<Pose<Frame.Tracker, Frame.Marker>> latest = reader.latest(nowNanos);
        if (reference != null) {
            boolean known = latest.isPresent() && reference.fault(nowNanos).isEmpty();
            latest = Optional.ofNullable(known ? latestInReference : null);
        }
        latest.ifPresent(pose -> report.setTrackerFromTool(Messages.message(pose.times(markerFromTool))));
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
