package org.sonodrill.tracking;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Fans;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.DeviceTiming;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.Wrench;

/** The devices of one operation: hands each message to the one that it names, and knows why no volumes come out. */
final class Devices {
    private static final long MAX_BUDGET_NANOS = 60_000_000_000L;
    private static final long MAX_REPEAT_NANOS = 1_000_000_000;
    private static final long MAX_STAMP_LAG_NANOS = 1_000_000_000;

    /** The whole range of the protocol's timestamps. */
    private static final long MAX_OFFSET_NANOS = (1L << 32) * 1_000_000_000;

    private static final int MAX_UNUSED_NAMES = 16;

    private final Scanner scanner;
    private final TrackedTool<Frame.Probe> probe;
    private final TrackedTool<Frame.Drill> drill;
    private final TrackedTool<Frame.Marker> truth;
    private final @Nullable ReferenceMarker reference;
    private final ForceSensor sensor;
    private final VolumeStamper stamper;

    /** A misspelt name is the commonest reason for a connection that is up and yields nothing. */
    private final Set<String> unused = new TreeSet<>();

    private @Nullable DropReason lastDrop;

    Devices(
            TrackingSetup setup,
            Consumer<TrackedVolume> volumes,
            Consumer<Wrench> wrenches,
            Consumer<MarkerSample> markers,
            Consumer<DropReason> drops) {
        check(setup);
        Consumer<DropReason> noted = drops.andThen(drop -> lastDrop = drop);
        var clocks = new DeviceClocks(setup);
        scanner = new Scanner(setup, clocks.scanner(), noted);
        long repeatNanos = setup.getPoseRepeatNs();
        reference = needsReference(setup.getProbeMarkerName(), setup)
                        || needsReference(setup.getDrillMarkerName(), setup)
                        || needsReference(setup.getTruthMarkerName(), setup)
                ? new ReferenceMarker(DeviceName.of(setup.getReferenceMarkerName()), clocks.marker(), repeatNanos)
                : null;
        var tools = new Tools(setup, clocks, reference, markers);
        probe = tools.follow(
                TrackedTool.Role.PROBE,
                setup.getProbeMarkerName(),
                pose("marker_from_probe", setup.getMarkerFromProbe()));
        drill = tools.follow(
                TrackedTool.Role.DRILL,
                setup.getDrillMarkerName(),
                pose("marker_from_drill", setup.getMarkerFromDrill()));
        truth = tools.follow(TrackedTool.Role.TRUTH, setup.getTruthMarkerName(), Pose.identity());
        sensor = new ForceSensor(setup, clocks.forceSensor(), wrenches);
        Consumer<TrackedVolume> stamped = frame -> volumes.accept(Fans.stamped(frame, setup));
        stamper = new VolumeStamper(probe, drill, stamped.andThen(sent -> lastDrop = null), noted);
    }

    private record Tools(
            TrackingSetup setup,
            DeviceClocks clocks,
            @Nullable ReferenceMarker reference,
            Consumer<MarkerSample> markers) {
        <T extends Frame> TrackedTool<T> follow(
                TrackedTool.Role role, String name, Pose<Frame.Marker, T> markerFromTool) {
            return new TrackedTool<>(
                    role,
                    samples -> new MarkerReader(DeviceName.of(name), clocks.marker(), setup.getPoseRepeatNs(), samples),
                    markerFromTool,
                    needsReference(name, setup) ? reference : null,
                    markers);
        }
    }

    private static boolean needsReference(String marker, TrackingSetup setup) {
        String name = setup.getReferenceMarkerName();
        return !marker.isEmpty() && !name.isEmpty() && !ReferenceMarker.isGivenAgainst(marker, name);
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
            setup.getReferenceMarkerName(),
            setup.getTruthMarkerName(),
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
        requireWithin("pose_repeat_ns", setup.getPoseRepeatNs(), 0, MAX_REPEAT_NANOS);
        requireWithin("scanner_stamp_lag_ns", setup.getScannerStampLagNs(), -MAX_STAMP_LAG_NANOS, MAX_STAMP_LAG_NANOS);
        for (DeviceTiming timing :
                List.of(setup.getScannerTiming(), setup.getTrackerTiming(), setup.getForceTiming())) {
            requireWithin("clock_offset_ns", timing.getClockOffsetNs(), -MAX_OFFSET_NANOS, MAX_OFFSET_NANOS);
            requireWithin("least_latency_ns", timing.getLeastLatencyNs(), 0, setup.getFrameBudgetNs());
        }
    }

    private static void requireWithin(String field, long value, long least, long most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(field + " must lie from " + least + " to " + most + ", but is " + value);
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
        if (message instanceof IgtlMessage.Image image && scanner.sends(image)) {
            scanner.accept(image, nowNanos).ifPresent(stamper::add);
        } else {
            // One list of tools holds all markers, so each is asked.
            boolean used = reference != null && reference.accept(message, nowNanos);
            used |= probe.accept(message, nowNanos);
            used |= drill.accept(message, nowNanos);
            used |= truth.accept(message, nowNanos);
            if (!used && !sensor.accept(message, nowNanos)) {
                noteUnused(message);
            }
        }
        stamper.release();
    }

    private void noteUnused(IgtlMessage message) {
        if (message instanceof IgtlMessage.TrackingData list) {
            list.tools().forEach(tool -> noteUnused(tool.name()));
        } else if (message instanceof IgtlMessage.Skipped skipped) {
            noteUnused(skipped.deviceName() + " of type " + skipped.type());
        } else if (!(message instanceof IgtlMessage.Status)) {
            noteUnused(message.deviceName());
        }
    }

    private void noteUnused(String name) {
        if (!name.isEmpty() && unused.size() < MAX_UNUSED_NAMES) {
            unused.add(name.substring(0, Math.min(name.length(), 60)).replaceAll("\\p{Cc}", "?"));
        }
    }

    /** Returns what is wrong now. Why the last volume was dropped counts until the next passes, if nothing else does. */
    Stream<Fault> faults(long nowNanos) {
        stamper.expire(nowNanos);
        Optional<Fault> ofReference = reference == null ? Optional.empty() : reference.fault(nowNanos);
        List<Fault> faults = Stream.of(
                        scanner.fault(nowNanos), ofReference, probe.fault(nowNanos), drill.fault(nowNanos))
                .flatMap(Optional::stream)
                .toList();
        Stream<Fault> ofVolumes = faults.isEmpty() && lastDrop != null ? Stream.of(lastDrop.fault()) : faults.stream();
        return Stream.concat(ofVolumes, sensor.fault(nowNanos).stream());
    }

    TrackingStatus.Builder report(long nowNanos) {
        TrackingStatus.Builder status = TrackingStatus.newBuilder();
        if (reference != null) {
            reference.report(status, nowNanos);
        }
        DeviceReport ofTruth = truth.report(nowNanos);
        if (ofTruth.hasTrackerFromTool()) {
            status.setTruthMarker(ofTruth.toBuilder().clearTrackerFromTool());
        }
        return status.setScanner(scanner.report())
                .addAllImageStepsM(scanner.steps())
                .setProbeMarker(probe.report(nowNanos))
                .setDrillMarker(drill.report(nowNanos))
                .setForceSensor(sensor.report())
                .addAllUnusedNames(unused);
    }
}
