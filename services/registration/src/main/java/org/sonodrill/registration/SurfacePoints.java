package org.sonodrill.registration;

import java.util.Arrays;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.BoneSurface;

/** Points in the probe frame with a weight each, in plain arrays for the inner loops. The arrays never change. */
final class SurfacePoints {
    final double[] x;
    final double[] y;
    final double[] z;
    final double[] weight;

    private SurfacePoints(double[] x, double[] y, double[] z, double[] weight) {
        this.x = x;
        this.y = y;
        this.z = z;
        this.weight = weight;
    }

    /** Throws IllegalArgumentException unless every point is near the probe and has a confidence from 0 to 1. */
    static SurfacePoints of(BoneSurface surface) {
        int count = surface.getConfidencesCount();
        if (surface.getPointsMCount() != 3 * count) {
            throw new IllegalArgumentException(
                    surface.getPointsMCount() + " coordinates do not match " + count + " confidences");
        }
        var points = new SurfacePoints(new double[count], new double[count], new double[count], new double[count]);
        for (int n = 0; n < count; n++) {
            points.x[n] = surface.getPointsM(3 * n);
            points.y[n] = surface.getPointsM(3 * n + 1);
            points.z[n] = surface.getPointsM(3 * n + 2);
            points.weight[n] = surface.getConfidences(n);
            if (!(points.at(n).norm() < 0.5 && points.weight[n] >= 0 && points.weight[n] <= 1)) {
                throw new IllegalArgumentException(
                        "point " + n + " is " + points.at(n) + " m with confidence " + points.weight[n]);
            }
        }
        return points;
    }

    int count() {
        return x.length;
    }

    Vec3 at(int n) {
        return new Vec3(x[n], y[n], z[n]);
    }

    Vec3 centroid() {
        return new Vec3(mean(x), mean(y), mean(z));
    }

    SurfacePoints withDepths(double[] depths) {
        return new SurfacePoints(x, y, depths, weight);
    }

    /** Returns at most that many points, taken evenly from the list. */
    SurfacePoints thinnedTo(int most) {
        return count() <= most
                ? this
                : new SurfacePoints(thin(x, most), thin(y, most), thin(z, most), thin(weight, most));
    }

    private static double[] thin(double[] values, int count) {
        double[] kept = new double[count];
        // A jitter keeps the stride from falling in step with the image's rows.
        Arrays.setAll(kept, n -> values[(int) ((n + n * 0.618034 % 1) * values.length / count)]);
        return kept;
    }

    private static double mean(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum / values.length;
    }
}
