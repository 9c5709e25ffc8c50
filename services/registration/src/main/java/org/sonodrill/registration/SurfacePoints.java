package org.sonodrill.registration;

import java.util.Arrays;
import java.util.BitSet;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.BoneSurface;

/** Points in the probe frame with a weight each, in plain arrays for the inner loops. The arrays never change. */
final class SurfacePoints {
    final double[] x;
    final double[] y;
    final double[] z;
    final double[] weight;

    /** How far the sound went through each tissue on its way down; zero while that is not known. */
    final double[] fat;

    final double[] muscle;

    private SurfacePoints(double[] x, double[] y, double[] z, double[] weight, double[] fat, double[] muscle) {
        this.x = x;
        this.y = y;
        this.z = z;
        this.weight = weight;
        this.fat = fat;
        this.muscle = muscle;
    }

    /** Throws IllegalArgumentException unless every point is near the probe and has a confidence from 0 to 1. */
    static SurfacePoints of(BoneSurface surface) {
        int count = surface.getConfidencesCount();
        if (surface.getPointsMCount() != 3 * count) {
            throw new IllegalArgumentException(
                    surface.getPointsMCount() + " coordinates do not match " + count + " confidences");
        }
        double[] none = new double[count];
        var points = new SurfacePoints(none.clone(), none.clone(), none.clone(), none.clone(), none, none);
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

    /** Returns where a point lies if sound travels at these speeds. */
    Vec3 at(int n, Speeds speeds) {
        return new Vec3(x[n], y[n], z[n] + speeds.fat() * fat[n] + speeds.muscle() * muscle[n]);
    }

    SurfacePoints withPaths(double[] depths, double[] throughFat, double[] throughMuscle) {
        return new SurfacePoints(x, y, depths, weight, throughFat, throughMuscle);
    }

    SurfacePoints withSpeeds(Speeds speeds) {
        double[] depths = new double[count()];
        Arrays.setAll(depths, n -> at(n, speeds).z());
        return withPaths(depths, fat, muscle);
    }

    /** Returns how many square patches of the probe's face hold points, for each point. */
    double patchShare(double patchArea) {
        double perMetre = 1 / Math.sqrt(patchArea);
        var patches = new BitSet();
        for (int n = 0; n < count(); n++) {
            // 128 patches span more than any probe.
            patches.set(((int) Math.floor(x[n] * perMetre) & 127) << 7 | ((int) Math.floor(y[n] * perMetre) & 127));
        }
        return (double) patches.cardinality() / count();
    }

    static double largest(double[] coordinates) {
        return Arrays.stream(coordinates).map(Math::abs).max().orElse(0);
    }

    /** Returns at most that many points, taken evenly from the list. */
    SurfacePoints thinnedTo(int most) {
        return count() <= most
                ? this
                : new SurfacePoints(
                        thin(x, most),
                        thin(y, most),
                        thin(z, most),
                        thin(weight, most),
                        thin(fat, most),
                        thin(muscle, most));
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
