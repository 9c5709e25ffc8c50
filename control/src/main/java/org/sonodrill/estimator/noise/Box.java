package org.sonodrill.estimator.noise;

import java.util.Arrays;

/** An axis-aligned box of state errors [x, y, z, θ, φ], in metres and radians. It need not hold zero. */
public final class Box {
    static final int AXES = 5;

    private final double[] centre;
    private final double[] halfWidth;

    public Box(double[] centre, double[] halfWidth) {
        this.centre = centre.clone();
        this.halfWidth = halfWidth.clone();
        if (centre.length != AXES || halfWidth.length != AXES) {
            throw new IllegalArgumentException("a box needs five centres and five half-widths");
        }
        for (int i = 0; i < AXES; i++) {
            if (!(halfWidth[i] >= 0 && Double.isFinite(halfWidth[i]) && Double.isFinite(centre[i]))) {
                throw new IllegalArgumentException("a box needs finite centres and half-widths of zero or more");
            }
        }
    }

    public static Box centred(double... halfWidth) {
        return new Box(new double[AXES], halfWidth);
    }

    /** Returns the smallest box that holds the points, of which there is at least one. */
    static Box around(Iterable<double[]> points) {
        double[] centre = new double[AXES];
        double[] halfWidth = new double[AXES];
        for (int i = 0; i < AXES; i++) {
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (double[] point : points) {
                low = Math.min(low, point[i]);
                high = Math.max(high, point[i]);
            }
            centre[i] = (low + high) / 2;
            halfWidth[i] = (high - low) / 2;
        }
        return new Box(centre, halfWidth);
    }

    public double[] centre() {
        return centre.clone();
    }

    public double[] halfWidth() {
        return halfWidth.clone();
    }

    /** Returns the largest aᵀe over the box. */
    public double support(double[] a) {
        double sum = 0;
        for (int i = 0; i < AXES; i++) {
            sum += a[i] * centre[i] + Math.abs(a[i]) * halfWidth[i];
        }
        return sum;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Box box && Arrays.equals(centre, box.centre) && Arrays.equals(halfWidth, box.halfWidth);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(centre) + Arrays.hashCode(halfWidth);
    }

    @Override
    public String toString() {
        return Arrays.toString(centre) + " ± " + Arrays.toString(halfWidth);
    }
}
