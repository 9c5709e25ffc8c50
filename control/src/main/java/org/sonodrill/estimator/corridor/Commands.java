package org.sonodrill.estimator.corridor;

import java.util.ArrayDeque;
import java.util.Deque;
import org.sonodrill.geometry.DrillState;

/**
 * The recent commands as a path in time, which moves as robot-gateway does: from where it is to each target, over one
 * period. A late measurement is compared with this path at its acquisition, so that latency is not taken for error.
 */
final class Commands {
    private static final int KEPT = 32;

    record Point(DrillState nominal, Axis commanded) {
        Point towards(Point other, double fraction) {
            return new Point(between(nominal, other.nominal, fraction), commanded.towards(other.commanded, fraction));
        }
    }

    private static DrillState between(DrillState a, DrillState b, double t) {
        return new DrillState(
                a.tip().towards(b.tip(), t),
                a.theta() + t * (b.theta() - a.theta()),
                a.phi() + t * (b.phi() - a.phi()));
    }

    private record Leg(long startNanos, Point from, Point to) {}

    private final Deque<Leg> newestFirst = new ArrayDeque<>();
    private final double periodNanos;

    Commands(Point start, double periodSeconds) {
        periodNanos = periodSeconds * 1e9;
        newestFirst.add(new Leg(0, start, start));
    }

    void add(long nowNanos, Point target) {
        newestFirst.addFirst(new Leg(nowNanos, at(nowNanos), target));
        if (newestFirst.size() > KEPT) {
            newestFirst.removeLast();
        }
    }

    /** Returns the deepest that the nominal tip has been since an instant, or is on its way to. */
    double deepestSince(long nanos) {
        double deepest = at(nanos).nominal.tip().x();
        for (Leg leg : newestFirst) {
            deepest = Math.max(deepest, leg.to.nominal.tip().x());
            if (leg.startNanos <= nanos) {
                break;
            }
        }
        return deepest;
    }

    Point at(long nanos) {
        for (Leg leg : newestFirst) {
            if (leg.startNanos <= nanos) {
                return leg.from.towards(leg.to, Math.min(1, (double) (nanos - leg.startNanos) / periodNanos));
            }
        }
        return newestFirst.getLast().from;
    }
}
