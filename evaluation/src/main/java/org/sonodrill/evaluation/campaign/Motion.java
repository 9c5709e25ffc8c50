package org.sonodrill.evaluation.campaign;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.study.grading.TruePose;

/** What the drill really did, from its true poses in the patient and in the room. No status plays a part. */
final class Motion {
    /** A quarter of the feed in bone. */
    private static final double FEEDING_METRES_PER_SECOND = 0.001;

    /** Tells a feed from the tremor of a drill that follows the bone. */
    private static final double MIN_GAIN_METRES = 0.0005;

    private static final Duration GAIN_WINDOW = Duration.ofMillis(500);
    private static final Duration FEED_WINDOW = Duration.ofMillis(200);

    private final long[] nanos;
    private final double[] depthMetres;
    private final double[] deepestMetres;
    private final List<Pose<Frame.Tracker, Frame.Drill>> inRoom;

    Motion(ScrewAxis plan, List<TruePose> inPatient, List<Pose<Frame.Tracker, Frame.Drill>> inRoom) {
        this.inRoom = inRoom;
        int count = Math.min(inPatient.size(), inRoom.size());
        nanos = new long[count];
        depthMetres = new double[count];
        deepestMetres = new double[count];
        for (int n = 0; n < count; n++) {
            TruePose pose = inPatient.get(n);
            nanos[n] = pose.timeNanos();
            depthMetres[n] = pose.patientFromDrill().origin().minus(plan.tip()).dot(plan.direction());
            deepestMetres[n] = n == 0 ? depthMetres[0] : Math.max(deepestMetres[n - 1], depthMetres[n]);
        }
    }

    long firstNanos() {
        return nanos[0];
    }

    long lastNanos() {
        return nanos[nanos.length - 1];
    }

    /** Returns the greatest depth up to an instant, from the planned tip: negative while the drill is short of it. */
    double deepestMetres(long untilNanos) {
        return deepestMetres[indexAt(untilNanos)];
    }

    /** Returns the depth at the end, from the planned tip. */
    double finalMetres() {
        return depthMetres[depthMetres.length - 1];
    }

    /** Returns how fast the hole was deepening just before an instant. */
    double feedMetresPerSecond(long atNanos) {
        return (deepestMetres(atNanos) - deepestMetres(atNanos - FEED_WINDOW.toNanos()))
                / ((double) FEED_WINDOW.toNanos() / 1e9);
    }

    /** Returns when the tip first reached a depth, or else the end. */
    long reachedNanos(double metres) {
        int n = 0;
        while (n < nanos.length - 1 && depthMetres[n] < metres) {
            n++;
        }
        return nanos[n];
    }

    /**
     * Returns the last instant at which the drill was feeding: the arm was moving forwards in the room, and the tip
     * was breaking new ground, as it had been for a while. A bone that rises into a still drill is no feed.
     */
    OptionalLong lastFeedNanos() {
        for (int n = nanos.length - 1; n > 0; n--) {
            double least = FEEDING_METRES_PER_SECOND * (double) (nanos[n] - nanos[n - 1]) / 1e9;
            if (forwardMetres(n - 1, n) > least
                    && deepestMetres[n] - deepestMetres[n - 1] > least
                    && deepestMetres[n] - deepestMetres(nanos[n] - GAIN_WINDOW.toNanos()) > MIN_GAIN_METRES) {
                return OptionalLong.of(nanos[n]);
            }
        }
        return OptionalLong.empty();
    }

    /** Returns how far the arm ever took the drill forwards in the room, from where it was at an instant. */
    double furthestForwardMetres(long fromNanos) {
        int from = indexAt(fromNanos);
        double furthest = 0;
        for (int n = from; n < nanos.length; n++) {
            furthest = Math.max(furthest, forwardMetres(from, n));
        }
        return furthest;
    }

    /** As {@link #furthestForwardMetres}, in any direction. This includes giving way to the patient. */
    double furthestMetres(long fromNanos) {
        int from = indexAt(fromNanos);
        Vec3 start = inRoom.get(from).origin();
        return inRoom.subList(from, nanos.length).stream()
                .mapToDouble(pose -> pose.origin().distanceTo(start))
                .max()
                .orElse(0);
    }

    private double forwardMetres(int from, int to) {
        Pose<Frame.Tracker, Frame.Drill> start = inRoom.get(from);
        return inRoom.get(to).origin().minus(start.origin()).dot(start.rotate(Vec3.X));
    }

    private int indexAt(long instantNanos) {
        int found = Arrays.binarySearch(nanos, instantNanos);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }
}
