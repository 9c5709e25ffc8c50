package org.sonodrill.simulator.patient;

import java.util.function.Predicate;
import org.sonodrill.geometry.Vec3;

/**
 * The bone's surface where the bit has first met it. It pushes the bit downhill, and cannot hold it, until the point
 * has cut a seat. From then on the push fades, and is gone once the bit cuts all round.
 *
 * @param inwards the surface's unit normal
 * @param downhill the push for each newton of thrust
 * @param fadeMetres the depth from the seat to where the push is gone
 */
record Slope(Vec3 contact, Vec3 inwards, Vec3 downhill, double fadeMetres) {
    /** The height of the point of a 4 mm bit, below the surface. */
    private static final double SEAT_METRES = 0.001;

    /** Friction and the cutting lips hold the bit on a slope up to this: a coefficient of 0.3. */
    private static final double HOLDING_RADIANS = Math.atan(0.3);

    /** A steeper surface is met by the bit's flank, which cuts its way in as on this slope. */
    private static final double STEEPEST_RADIANS = Math.toRadians(60);

    private static final int SAMPLES = 6;

    /** Finds the slope at a point of contact, for a bit that points ahead. The strength scales the push. */
    static Slope at(Vec3 contact, Vec3 ahead, Predicate<Vec3> isBone, double strength, double bitRadiusMetres) {
        // The first moment of bone within a ball points along the mean normal of the surface that cuts the ball.
        Vec3 moment = Vec3.ZERO;
        for (int i = -SAMPLES; i <= SAMPLES; i++) {
            for (int j = -SAMPLES; j <= SAMPLES; j++) {
                for (int k = -SAMPLES; k <= SAMPLES; k++) {
                    Vec3 offset = new Vec3(i, j, k).times(1.0 / SAMPLES);
                    double weight = 1 - offset.dot(offset);
                    if (weight > 0 && isBone.test(contact.plus(offset.times(1.5 * bitRadiusMetres)))) {
                        moment = moment.plus(offset.times(weight));
                    }
                }
            }
        }
        if (moment.across(ahead).norm() < 1e-9) {
            return new Slope(contact, ahead, Vec3.ZERO, 0);
        }
        Vec3 uphill = moment.across(ahead).unit();
        double angle = Math.min(STEEPEST_RADIANS, moment.angleTo(ahead));
        return new Slope(
                contact,
                ahead.times(Math.cos(angle)).plus(uphill.times(Math.sin(angle))),
                uphill.times(-strength * Math.tan(Math.max(0, angle - HOLDING_RADIANS))),
                bitRadiusMetres * Math.sin(angle));
    }

    boolean isSeated(Vec3 bottom) {
        return depthOf(bottom) >= SEAT_METRES;
    }

    /** Returns the push for each newton of thrust, when the hole's bottom has got to a point. */
    Vec3 pushAt(Vec3 bottom) {
        double pastSeat = depthOf(bottom) - SEAT_METRES;
        return pastSeat >= fadeMetres ? Vec3.ZERO : downhill.times(pastSeat <= 0 ? 1 : 1 - pastSeat / fadeMetres);
    }

    private double depthOf(Vec3 bottom) {
        return bottom.minus(contact).dot(inwards);
    }
}
