package org.sonodrill.estimator.corridor;

import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.Limits;
import org.sonodrill.geometry.Vec3;

/**
 * The fastest feed that the measured force allows. Thrust grows with the feed, and in proportion to it the vertebra
 * sinks and a slope pushes the bit aside.
 */
final class ForceFeed {
    /** Cancellous bone takes about the first at full feed. The feed falls to its least at the second. */
    private static final double FREE_THRUST_NEWTONS = 5;

    private static final double MAX_THRUST_NEWTONS = 20;

    /** Until the bit has a seat: the feed with no push from the side, and the push at which it falls to its least. */
    private static final double SEATING_METRES_PER_SECOND = 0.0015;

    private static final double MAX_PUSH_NEWTONS = 2.5;

    /** Without a sensor, the seat is cut at a feed that suits the steepest slope. */
    private static final double UNSENSED_SEATING_METRES_PER_SECOND = 0.0008;

    private static final double MIN_METRES_PER_SECOND = 0.00035;

    /** The force answers late, so the limits fall at once but rise slowly. */
    private static final double RISE_METRES_PER_SECOND_SQUARED = 0.004;

    private final double riseMetresPerSecond;
    private double cutting = Double.POSITIVE_INFINITY;
    private double seating = SEATING_METRES_PER_SECOND;

    ForceFeed(double periodSeconds) {
        riseMetresPerSecond = RISE_METRES_PER_SECOND_SQUARED * periodSeconds;
    }

    /** Takes the force on the drill in its own frame; null if no sensor measures it. */
    void observe(@Nullable Vec3 newtons) {
        if (newtons == null) {
            cutting = Double.POSITIVE_INFINITY;
            seating = UNSENSED_SEATING_METRES_PER_SECOND;
            return;
        }
        double thrust = Math.max(0, -newtons.x());
        double share = (MAX_THRUST_NEWTONS - thrust) / (MAX_THRUST_NEWTONS - FREE_THRUST_NEWTONS);
        cutting =
                next(cutting, share > 1 ? Double.POSITIVE_INFINITY : share * Limits.DEFAULT.boneFeedMetresPerSecond());
        // No slope pushes harder than the thrust. What does is the hole's wall, which a slower feed would not ease.
        double push = Math.min(thrust, newtons.across(Vec3.X).norm());
        seating = next(seating, SEATING_METRES_PER_SECOND * (1 - push / MAX_PUSH_NEWTONS));
    }

    double cuttingMetresPerSecond() {
        return cutting;
    }

    double seatingMetresPerSecond() {
        return seating;
    }

    private double next(double limit, double wanted) {
        return Math.max(MIN_METRES_PER_SECOND, Math.min(wanted, limit + riseMetresPerSecond));
    }
}
