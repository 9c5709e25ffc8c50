package org.sonodrill.simulator.bench;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.simulator.patient.Load;

/** The optical tracker and the force sensor, with their noise and the tracker's latency. */
final class Sensors {
    private static final double MARKER_RMS_METRES = 0.0001;
    private static final double MARKER_RMS_RADIANS = Math.toRadians(0.03);
    private static final long TRACKER_LATENCY_NANOS = 20_000_000;
    private static final double FORCE_RMS_NEWTONS = 0.1;
    private static final double TORQUE_RMS_NEWTON_METRES = 0.005;

    private final SplittableRandom random;
    private final Queue<IgtlMessage> underWay = new ArrayDeque<>();

    Sensors(SplittableRandom random) {
        this.random = random;
    }

    void see(Tool tool, Pose<Frame.Tracker, Frame.Marker> trackerFromMarker, long nowNanos) {
        var error = new Pose<Frame.Marker, Frame.Marker>(
                Rotation.exp(Draws.gaussian(random, MARKER_RMS_RADIANS)), Draws.gaussian(random, MARKER_RMS_METRES));
        underWay.add(IgtlMessage.Transform.of(tool.markerName(), nowNanos, trackerFromMarker.times(error)));
    }

    /** Sends the poses whose latency has passed. */
    void deliver(long nowNanos, Consumer<IgtlMessage> out) {
        while (!underWay.isEmpty() && underWay.element().timestampNanos() + TRACKER_LATENCY_NANOS <= nowNanos) {
            out.accept(underWay.remove());
        }
    }

    /** The sensor is tared: it does not feel the drill's weight. */
    void feel(Load onFlange, long nowNanos, Consumer<IgtlMessage> out) {
        out.accept(IgtlMessage.Sensor.ofNewtons(
                Bench.FORCE_NAME, nowNanos, onFlange.force().plus(Draws.gaussian(random, FORCE_RMS_NEWTONS))));
        out.accept(IgtlMessage.Sensor.ofNewtonMetres(
                Bench.TORQUE_NAME, nowNanos, onFlange.torque().plus(Draws.gaussian(random, TORQUE_RMS_NEWTON_METRES))));
    }
}
