package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.v1.BoneSurface;

/** Points in the probe frame with a weight each, in plain arrays for the inner loops. The arrays never change. */
final class SurfacePoints implements RegistrationProvider.Points {
    private static final double MAX_RANGE_METRES = 0.5;

    final double[] x;
    final double[] y;
    final double[] z;
    final double[] weight;

    /** How far the sound went through each tissue on its way down; zero while that is not known. */
    final double[] fat;

    final double[] muscle;

    /** Along which the points were seen. */
    final ScanLines lines;

    /** How far the points' lines start from the middle of the probe's face, at most. */
    final double halfX;

    final double halfY;

    private final Vec3 centroid;

    private SurfacePoints(
            double[] x, double[] y, double[] z, double[] weight, double[] fat, double[] muscle, ScanLines lines) {
        this.lines = lines;
        this.x = x;
        this.y = y;
        this.z = z;
        this.weight = weight;
        this.fat = fat;
        this.muscle = muscle;
        double widestX = 0;
        double widestY = 0;
        double sumX = 0;
        double sumY = 0;
        double sumZ = 0;
        for (int n = 0; n < x.length; n++) {
            double across = lines.diverge() ? x[n] / (z[n] + lines.radiusMetres()) : x[n];
            if (Math.abs(across) > widestX) {
                widestX = Math.abs(across);
            }
            if (Math.abs(y[n]) > widestY) {
                widestY = Math.abs(y[n]);
            }
            sumX += x[n];
            sumY += y[n];
            sumZ += z[n];
        }
        halfX = lines.diverge() ? lines.radiusMetres() * StrictMath.atan(widestX) : widestX;
        halfY = widestY;
        centroid = new Vec3(sumX / x.length, sumY / x.length, sumZ / x.length);
    }

    /** Throws IllegalArgumentException unless every point is near the probe and has a confidence from 0 to 1. */
    static SurfacePoints of(BoneSurface surface, ScanLines lines) {
        int count = surface.getConfidencesCount();
        if (surface.getPointsMCount() != 3 * count) {
            throw new IllegalArgumentException(
                    surface.getPointsMCount() + " coordinates do not match " + count + " confidences");
        }
        double[] x = new double[count];
        double[] y = new double[count];
        double[] z = new double[count];
        double[] weight = new double[count];
        for (int n = 0; n < count; n++) {
            x[n] = surface.getPointsM(3 * n);
            y[n] = surface.getPointsM(3 * n + 1);
            z[n] = surface.getPointsM(3 * n + 2);
            weight[n] = surface.getConfidences(n);
            boolean near = x[n] * x[n] + y[n] * y[n] + z[n] * z[n] < MAX_RANGE_METRES * MAX_RANGE_METRES;
            if (!(near && weight[n] >= 0 && weight[n] <= 1)) {
                throw new IllegalArgumentException(
                        "point " + n + " is " + new Vec3(x[n], y[n], z[n]) + " m with confidence " + weight[n]);
            }
        }
        double[] none = new double[count];
        return new SurfacePoints(x, y, z, weight, none, none, lines);
    }

    @Override
    public int count() {
        return x.length;
    }

    @Override
    public Vec3 at(int n) {
        return new Vec3(x[n], y[n], z[n]);
    }

    @Override
    public double confidence(int n) {
        return weight[n];
    }

    @Override
    public Vec3 centroid() {
        return centroid;
    }

    /** Returns where a point lies if sound travels at these speeds. */
    Vec3 at(int n, SoundSpeeds speeds) {
        if (lines.diverge()) {
            return at(n).plus(lines.directionThrough(at(n)).times(speeds.fat() * fat[n] + speeds.muscle() * muscle[n]));
        }
        return new Vec3(x[n], y[n], z[n] + speeds.fat() * fat[n] + speeds.muscle() * muscle[n]);
    }

    SurfacePoints withPaths(double[] throughFat, double[] throughMuscle) {
        return new SurfacePoints(x, y, z, weight, throughFat, throughMuscle, lines);
    }

    /** Returns the points by their line coordinates, as if the probe were flat. */
    SurfacePoints straightened() {
        return lines.diverge() ? placed(n -> lines.coordinatesOf(at(n)), ScanLines.PARALLEL) : this;
    }

    /** Takes points in line coordinates to other depths on some lines. */
    SurfacePoints atDepths(double[] depths, ScanLines along) {
        return along.diverge()
                ? placed(n -> along.pointAt(x[n], y[n], depths[n]), along)
                : new SurfacePoints(x, y, depths, weight, fat, muscle, along);
    }

    /** Returns the points of several frames as one cloud, each frame moved by its pose. Their paths are left out. */
    static SurfacePoints compounded(List<SurfacePoints> frames, List<Pose<Probe, Probe>> poses) {
        List<Vec3> all = new ArrayList<>();
        for (int frame = 0; frame < frames.size(); frame++) {
            for (int n = 0; n < frames.get(frame).count(); n++) {
                all.add(poses.get(frame).apply(frames.get(frame).at(n)));
            }
        }
        double[] weights = frames.stream()
                .flatMapToDouble(frame -> Arrays.stream(frame.weight))
                .toArray();
        double[] none = new double[weights.length];
        return new SurfacePoints(none, none, none, weights, none, none, ScanLines.PARALLEL)
                .placed(all::get, ScanLines.PARALLEL);
    }

    SurfacePoints movedBy(Vec3[] shifts) {
        return placed(n -> at(n).plus(shifts[n]), lines);
    }

    private SurfacePoints placed(IntFunction<Vec3> place, ScanLines along) {
        double[] movedX = new double[count()];
        double[] movedY = new double[count()];
        double[] movedZ = new double[count()];
        for (int n = 0; n < movedX.length; n++) {
            Vec3 point = place.apply(n);
            movedX[n] = point.x();
            movedY[n] = point.y();
            movedZ[n] = point.z();
        }
        return new SurfacePoints(movedX, movedY, movedZ, weight, fat, muscle, along);
    }

    SurfacePoints withSpeeds(SoundSpeeds speeds) {
        return placed(n -> at(n, speeds), lines);
    }

    /** Returns how many square patches of the probe's face hold points, for each point. */
    double patchShare(double patchArea) {
        double perMetre = 1 / Math.sqrt(patchArea);
        boolean[] held = new boolean[128 * 128];
        int patches = 0;
        for (int n = 0; n < count(); n++) {
            // 128 patches span more than any probe.
            int patch = ((int) Math.floor(x[n] * perMetre) & 127) << 7 | ((int) Math.floor(y[n] * perMetre) & 127);
            patches += held[patch] ? 0 : 1;
            held[patch] = true;
        }
        return (double) patches / count();
    }

    @Override
    public SurfacePoints thinnedTo(int most) {
        if (count() <= most) {
            return this;
        }
        int[] kept = new int[most];
        for (int n = 0; n < most; n++) {
            // A jitter keeps the stride from falling in step with the image's rows.
            double jitter = n * 0.618034 - Math.floor(n * 0.618034);
            kept[n] = (int) ((n + jitter) * count() / most);
        }
        return new SurfacePoints(
                pick(x, kept),
                pick(y, kept),
                pick(z, kept),
                pick(weight, kept),
                pick(fat, kept),
                pick(muscle, kept),
                lines);
    }

    private static double[] pick(double[] values, int[] kept) {
        double[] picked = new double[kept.length];
        for (int n = 0; n < kept.length; n++) {
            picked[n] = values[kept[n]];
        }
        return picked;
    }
}
