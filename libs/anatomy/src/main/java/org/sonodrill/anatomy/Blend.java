package org.sonodrill.anatomy;

/** Soft transitions between values and between shapes. */
final class Blend {
    private Blend() {}

    static double mix(double a, double b, double fraction) {
        return a + (b - a) * fraction;
    }

    static double clamp(double fraction) {
        return fraction < 0 ? 0 : fraction > 1 ? 1 : fraction;
    }

    /** Rises from 0 to 1 with no slope at either end. */
    static double ease(double fraction) {
        return fraction * fraction * (3 - 2 * fraction);
    }

    /** Returns 1 at distance zero, falling smoothly to 0 at the given reach on either side. */
    static double bump(double distance, double reach) {
        return ease(clamp(1 - Math.abs(distance) / reach));
    }

    /** Returns the share of a unit voxel that lies inside a surface, from its centre's signed distance. */
    static double inside(double distance) {
        return clamp(0.5 - distance);
    }

    /** Returns the signed distance to two shapes joined by a fillet of the given size. */
    static double union(double a, double b, double fillet) {
        double overlap = clamp(1 - Math.abs(a - b) / fillet);
        return (a < b ? a : b) - overlap * overlap * fillet / 4;
    }

    /** Returns the signed distance to what two shapes share, with the edge rounded. */
    static double intersection(double a, double b, double rounding) {
        return -union(-a, -b, rounding);
    }

    /** Returns nearly the signed distance to an ellipse about the origin with half-axes a and b. */
    static double ellipse(double x, double y, double a, double b) {
        return (Math.sqrt(x * x / (a * a) + y * y / (b * b)) - 1) * (a < b ? a : b);
    }
}
