package org.sonodrill.estimator;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** The probe's round over the skin, step by step: to each view that it can get to, and then to the tracking view. */
final class ProbeTour {
    /** Both leave room under robot-gateway's limits for a target that starts a little late. */
    private static final double METRES_PER_SECOND = 0.040;

    private static final double RADIANS_PER_SECOND = Math.toRadians(34);
    private static final double SECONDS_TO_FULL_SPEED = 0.3;

    /** A leg that turns by less than this may be a 2D probe's pass. */
    private static final double PASS_RADIANS = Math.toRadians(2);

    private final ProbeRoutes routes;

    /** Across the plane, in a pass. */
    private final double slideMetresPerSecond;

    private final Pose<Tracker, Probe> home;
    private final Deque<Pose<Tracker, Probe>> views;
    private final Deque<Pose<Tracker, Probe>> ahead = new ArrayDeque<>();

    /** The corners of the way so far, the newest first. The last resort is to go back along it. */
    private final Deque<Pose<Tracker, Probe>> behind = new ArrayDeque<>();

    private boolean homing;
    private double fraction;
    private double lastStride;

    ProbeTour(
            ProbeRoutes routes,
            Pose<Tracker, Probe> start,
            List<Pose<Tracker, Probe>> views,
            Pose<Tracker, Probe> home,
            double slideMetresPerSecond) {
        this.routes = routes;
        this.slideMetresPerSecond = slideMetresPerSecond;
        this.home = home;
        this.views = new ArrayDeque<>(views);
        behind.push(start);
    }

    /** Sets out from where the probe is, for the next view that the drill leaves a way to. */
    void goOn(double pressMetres) {
        Pose<Tracker, Probe> here = poseAfter(0);
        if (fraction > 0) {
            behind.push(here);
        }
        ahead.clear();
        fraction = 0;
        lastStride = 0;
        while (ahead.isEmpty() && !views.isEmpty()) {
            ahead.addAll(routes.between(here, views.remove(), pressMetres));
        }
        homing = ahead.isEmpty();
        if (homing) {
            headHome(pressMetres);
        }
    }

    private void headHome(double pressMetres) {
        for (Pose<Tracker, Probe> corner : behind) {
            ahead.add(corner);
            List<Pose<Tracker, Probe>> rest = routes.between(corner, home, pressMetres);
            if (!rest.isEmpty()) {
                ahead.addAll(rest);
                break;
            }
        }
        ahead.removeFirst();
    }

    boolean isHoming() {
        return homing;
    }

    boolean hasArrived() {
        return ahead.isEmpty();
    }

    /** Returns the share of the present leg that the next step covers, with a gentle start and stop. */
    double stride(double seconds) {
        if (ahead.isEmpty()) {
            return 0;
        }
        double legSeconds = Math.max(
                behind.element().origin().distanceTo(ahead.element().origin()) / METRES_PER_SECOND,
                routes.radians(behind.element(), ahead.element()) / RADIANS_PER_SECOND);
        Vec3 way = behind.element().inverse().apply(ahead.element().origin());
        if (slideMetresPerSecond > 0
                && routes.radians(behind.element(), ahead.element()) < PASS_RADIANS
                && Math.abs(way.y()) > Math.abs(way.x())) {
            legSeconds = Math.max(legSeconds, way.norm() / slideMetresPerSecond);
        }
        double full = seconds / Math.max(legSeconds, 1e-6);
        double change = full * seconds / SECONDS_TO_FULL_SPEED;
        double left = 1 - fraction;
        return Math.min(Math.min(left, full), Math.min(lastStride + change, Math.sqrt(2 * change * left)));
    }

    Pose<Tracker, Probe> poseAfter(double stride) {
        return ahead.isEmpty() ? behind.element() : routes.along(behind.element(), ahead.element(), fraction + stride);
    }

    /** Takes note that the arm has accepted a step. */
    void advance(double stride) {
        fraction += stride;
        lastStride = stride;
        if (fraction > 1 - 1e-9) {
            behind.push(ahead.remove());
            fraction = 0;
            lastStride = 0;
        }
    }
}
