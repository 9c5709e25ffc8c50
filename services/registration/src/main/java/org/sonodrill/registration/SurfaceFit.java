package org.sonodrill.registration;

import java.util.BitSet;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;

/** Gauss-Newton on the points' signed distances from the bone, with Tukey's biweight against outliers. */
final class SurfaceFit {
    /** A point further than this from visible bone is an outlier. */
    static final double INLIER_METRES = 0.0008;

    /** Cosines between the surface's normal and the way back to the probe, from no weight to full weight. */
    private static final double HIDDEN_COSINE = 0.1;

    private static final double FACING_COSINE = 0.5;

    private static final double SETTLED_METRES = 1e-5;

    /** Turns are judged by what they do at the screw, about this far from the surface. */
    private static final double LEVER_METRES = 0.05;

    /** Each reach draws the points in far enough for the next. */
    private static final double[] CAPTURE_REACHES = {0.004, 0.002};

    private static final int CAPTURE_POINTS = 250;
    private static final int CAPTURE_ITERATIONS = 6;
    private static final int MOST_ITERATIONS = 30;

    private final DistanceField bone;

    SurfaceFit(DistanceField bone) {
        this.bone = bone;
    }

    /** Returns a pose close enough for {@link #refine}, from one that is a few millimetres off. */
    Pose<Patient, Probe> capture(SurfacePoints points, Pose<Patient, Probe> start) {
        SurfacePoints few = points.thinnedTo(CAPTURE_POINTS);
        Pose<Patient, Probe> pose = start;
        for (double reach : CAPTURE_REACHES) {
            pose = descend(few, pose, reach, CAPTURE_ITERATIONS).patientFromProbe();
        }
        return pose;
    }

    Fit refine(SurfacePoints points, Pose<Patient, Probe> start) {
        return descend(points, start, INLIER_METRES, MOST_ITERATIONS);
    }

    private Fit descend(SurfacePoints points, Pose<Patient, Probe> start, double reach, int mostIterations) {
        Vec3 centre = points.centroid();
        Pose<Patient, Probe> pose = start;
        for (int iteration = 1; ; iteration++) {
            var tally = new Tally(centre);
            linearise(points, pose, reach, tally);
            Information.Step step = tally.information.step();
            Rotation turn = Rotation.exp(step.turn());
            pose = pose.times(
                    new Pose<Probe, Probe>(turn, centre.plus(step.shift()).minus(turn.apply(centre))));
            boolean settled = step.shift().norm() + LEVER_METRES * step.turn().norm() < SETTLED_METRES;
            if (settled || iteration == mostIterations) {
                return new Fit(
                        pose,
                        points,
                        tally.inliers,
                        Math.sqrt(tally.squares / Math.max(1, tally.inliers.cardinality())),
                        tally.closeness / points.count(),
                        iteration,
                        settled,
                        tally.information);
            }
        }
    }

    private void linearise(SurfacePoints points, Pose<Patient, Probe> pose, double reach, Tally tally) {
        Vec3 ex = pose.rotate(Vec3.X);
        Vec3 ey = pose.rotate(Vec3.Y);
        Vec3 ez = pose.rotate(Vec3.Z);
        Vec3 origin = pose.origin();
        double[] g = new double[3];
        for (int n = 0; n < points.count(); n++) {
            double x = points.x[n];
            double y = points.y[n];
            double z = points.z[n];
            double distance = bone.sample(
                    origin.x() + ex.x() * x + ey.x() * y + ez.x() * z,
                    origin.y() + ex.y() * x + ey.y() * y + ez.y() * z,
                    origin.z() + ex.z() * x + ey.z() * y + ez.z() * z,
                    g);
            double nz = ez.x() * g[0] + ez.y() * g[1] + ez.z() * g[2];
            if (Math.abs(distance) < reach && -nz > HIDDEN_COSINE) {
                double nx = ex.x() * g[0] + ex.y() * g[1] + ex.z() * g[2];
                double ny = ey.x() * g[0] + ey.y() * g[1] + ey.z() * g[2];
                // w = (1 − (d/c)²)²
                double near = 1 - distance * distance / (reach * reach);
                double facing = Math.min(1, (-nz - HIDDEN_COSINE) / (FACING_COSINE - HIDDEN_COSINE));
                tally.information.add(x, y, z, nx, ny, nz, distance, points.weight[n] * facing * near * near);
                tally.inliers.set(n);
                tally.squares += distance * distance;
                tally.closeness += near * near * near;
            }
        }
    }

    private static final class Tally {
        final Information information;
        final BitSet inliers = new BitSet();
        double squares;
        double closeness;

        Tally(Vec3 centre) {
            information = new Information(centre);
        }
    }
}
