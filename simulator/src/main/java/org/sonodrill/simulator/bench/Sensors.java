package org.sonodrill.simulator.bench;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.simulator.world.SmoothField;

/** The optical tracker and the force sensor, with their noise and the tracker's latency and bias. */
final class Sensors {
    private static final double FORCE_RMS_NEWTONS = 0.1;
    private static final double TORQUE_RMS_NEWTON_METRES = 0.005;

    /** As when a computer's date is set back. */
    private static final long CLOCK_STEP_NANOS = -500_000_000;

    private static final Vec3 POST_RAS = Vec3.ofMillimetres(0, -80, 60);

    private record Pending(long dueNanos, IgtlMessage message) {}

    private final SplittableRandom random;
    private final FaultSchedule faults;
    private final List<SmoothField> biasMetres;
    private final Queue<Pending> underWay = new ArrayDeque<>();
    private @Nullable Pose<Frame.Tracker, Frame.Marker> lastOfDrill;
    private @Nullable SplittableRandom truthDraws;

    Sensors(SplittableRandom random, FaultSchedule faults, List<SmoothField> biasMetres) {
        this.biasMetres = biasMetres;
        this.random = random;
        this.faults = faults;
    }

    /** Returns what the clock of the scanner, the tracker and the force sensor shows. */
    long timestamp(long nowNanos) {
        return nowNanos + CLOCK_STEP_NANOS * Math.round(faults.strength(FaultKind.CLOCK_STEP, nowNanos));
    }

    Vec3 biasAt(Vec3 inTracker) {
        return new Vec3(
                biasMetres.get(0).at(inTracker),
                biasMetres.get(1).at(inTracker),
                biasMetres.get(2).at(inTracker));
    }

    void sampleMarker(Tool tool, Pose<Frame.Tracker, Frame.Marker> trackerFromMarker, long nowNanos) {
        Pose<Frame.Tracker, Frame.Marker> seen = seen(trackerFromMarker, random);
        if (tool == Tool.DRILL) {
            if (faults.isPresent(FaultKind.MARKER_HIDDEN, nowNanos)) {
                return;
            }
            if (lastOfDrill != null && faults.isPresent(FaultKind.POSE_FROZEN, nowNanos)) {
                seen = lastOfDrill;
            }
            lastOfDrill = seen;
        }
        underWay.add(new Pending(
                nowNanos + OpticalTracker.LATENCY_NANOS,
                IgtlMessage.Transform.of(tool.markerName(), timestamp(nowNanos), seen)));
    }

    /** Puts a marker on the target vertebra. Its noise has a stream of its own, so nothing else changes. */
    void showTruthMarker(long seed) {
        truthDraws = new SplittableRandom(seed ^ OpticalTracker.TRUTH_MARKER.hashCode()).split();
    }

    /** The marker stands on a post behind the vertebra, clear of the tools. */
    void sampleTruthMarker(Pose<Frame.Patient, Frame.Tracker> patientFromTracker, Vec3 entry, long nowNanos) {
        if (truthDraws != null) {
            var patientFromMarker = new Pose<Frame.Patient, Frame.Marker>(Rotation.IDENTITY, entry.plus(POST_RAS));
            Pose<Frame.Tracker, Frame.Marker> seen =
                    seen(patientFromTracker.inverse().times(patientFromMarker), truthDraws);
            underWay.add(new Pending(
                    nowNanos + OpticalTracker.LATENCY_NANOS,
                    IgtlMessage.Transform.of(OpticalTracker.TRUTH_MARKER, timestamp(nowNanos), seen)));
        }
    }

    private Pose<Frame.Tracker, Frame.Marker> seen(Pose<Frame.Tracker, Frame.Marker> truly, SplittableRandom draws) {
        return new Pose<Frame.Tracker, Frame.Marker>(
                        truly.rotation(), truly.origin().plus(biasAt(truly.origin())))
                .times(OpticalTracker.noise(draws));
    }

    /** Sends the poses whose latency has passed. */
    void deliver(long nowNanos, Consumer<IgtlMessage> out) {
        while (!underWay.isEmpty() && underWay.element().dueNanos <= nowNanos) {
            out.accept(underWay.remove().message);
        }
    }

    /** The sensor is tared: it does not feel the drill's weight. */
    void sampleWrench(Load onFlange, long nowNanos, Consumer<IgtlMessage> out) {
        out.accept(IgtlMessage.Sensor.ofNewtons(
                Bench.FORCE_NAME,
                timestamp(nowNanos),
                onFlange.force().plus(Draws.gaussian(random, FORCE_RMS_NEWTONS))));
        out.accept(IgtlMessage.Sensor.ofNewtonMetres(
                Bench.TORQUE_NAME,
                timestamp(nowNanos),
                onFlange.torque().plus(Draws.gaussian(random, TORQUE_RMS_NEWTON_METRES))));
    }
}
