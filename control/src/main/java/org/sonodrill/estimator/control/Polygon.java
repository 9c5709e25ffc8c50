package org.sonodrill.estimator.control;

import java.util.stream.IntStream;

/** The regular polygon inscribed in the funnel's circle. It has corners on the diagonals, where boxes reach furthest. */
final class Polygon {
    static final int SIDES = 24;

    /** The distance of a side from the centre, for a circle of radius one. */
    static final double APOTHEM = Math.cos(Math.PI / SIDES);

    private static final double[] COSINE = IntStream.range(0, SIDES)
            .mapToDouble(side -> Math.cos((2 * side + 1) * Math.PI / SIDES))
            .toArray();

    private Polygon() {}

    static double normalY(int side) {
        return COSINE[side];
    }

    static double normalZ(int side) {
        return COSINE[(side + 3 * SIDES / 4) % SIDES];
    }
}
