package org.sonodrill.robot;

import org.sonodrill.geometry.Vec3;

/** All points within a radius of a line between two ends. */
record Capsule(Vec3 from, Vec3 to, double radiusMetres) {
    private static final int BISECTIONS = 24;

    /** Returns the gap to another, which is negative where they intersect. */
    double gapMetres(Capsule other) {
        // The distance from a segment is convex along a line, so its slope leads to the nearest point.
        double low = 0;
        double high = 1;
        for (int n = 0; n < BISECTIONS; n++) {
            double middle = (low + high) / 2;
            if (other.offsetOf(from.towards(to, middle)).dot(to.minus(from)) > 0) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return other.offsetOf(from.towards(to, low)).norm() - radiusMetres - other.radiusMetres;
    }

    /** Returns the way to a point from the nearest one on the line between the ends. */
    Vec3 offsetOf(Vec3 point) {
        Vec3 span = to.minus(from);
        double along = point.minus(from).dot(span) / Math.max(span.dot(span), Double.MIN_NORMAL);
        return point.minus(from.towards(to, Math.max(0, Math.min(1, along))));
    }
}
