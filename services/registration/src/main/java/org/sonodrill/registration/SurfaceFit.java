package org.sonodrill.registration;

import java.util.function.IntFunction;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.registration.RegistrationProvider.Alignment;
import org.sonodrill.registration.RegistrationProvider.Points;

/**
 * Gauss-Newton on the points' signed distances from the bone that faces the probe, with Tukey's biweight against
 * outliers. It draws in a pose that is a few millimetres off.
 */
final class SurfaceFit implements RegistrationProvider.Aligner {
    /** Cosines between the surface's normal and the way back to the probe, from no weight to full weight. */
    private static final double HIDDEN_COSINE = 0.1;

    private static final double FACING_COSINE = 0.5;

    /** Each reach draws the points in far enough for the next. */
    private static final double[] REACHES = {0.004, 0.002, 0.001};

    private static final int MAX_POINTS = 400;
    private static final int ITERATIONS_PER_REACH = 6;

    /** Steps below this share of the reach are not worth taking: the next stage starts afresh. */
    private static final double CONVERGED_SHARE = 0.1;

    /** As for an error of 1 mm. It only sets how little the damping matters. */
    private static final double PRECISION = 1e6;

    private final DistanceField bone;

    SurfaceFit(DistanceField bone) {
        this.bone = bone;
    }

    /** The score is how closely the points lie on the bone, outliers counting as 0. */
    @Override
    public Alignment align(Points points, Pose<Patient, Probe> start) {
        Points few = points.thinnedTo(MAX_POINTS);
        ScanLines lines = few instanceof SurfacePoints seen ? seen.lines : ScanLines.PARALLEL;
        return align(
                few, n -> lines.directionThrough(few.at(n)), start, REACHES, ITERATIONS_PER_REACH, CONVERGED_SHARE);
    }

    /**
     * Fits points that were seen from any side, as those of a sweep are.
     *
     * @param beams for each point, the direction of the sound that found it; zero where that is not known
     */
    Alignment align(
            Points few,
            IntFunction<Vec3> beams,
            Pose<Patient, Probe> start,
            double[] reaches,
            int iterationsPerReach,
            double convergedShare) {
        Vec3 centre = few.centroid();
        Pose<Patient, Probe> pose = start;
        double score = 0;
        int iterations = 0;
        boolean converged = false;
        for (double reach : reaches) {
            converged = false;
            for (int iteration = 0; iteration < iterationsPerReach && !converged; iteration++) {
                var equations = new NormalEquations(centre);
                score = linearise(few, beams, pose, reach, equations);
                NormalEquations.Step step = equations.step();
                pose = pose.times(step.move());
                iterations++;
                converged = step.sizeMetres() < convergedShare * reach;
            }
        }
        return new Alignment(pose, score, iterations, converged);
    }

    /** Returns a weight of at most 1, which is 0 or less for bone that this beam cannot show. */
    static double facing(Vec3 normal, Vec3 beam) {
        return beam.dot(beam) == 0
                ? 1
                : Math.min(1, (-normal.dot(beam) - HIDDEN_COSINE) / (FACING_COSINE - HIDDEN_COSINE));
    }

    /** Returns the pose's score. */
    private double linearise(
            Points points,
            IntFunction<Vec3> beams,
            Pose<Patient, Probe> pose,
            double reach,
            NormalEquations equations) {
        Vec3 ex = pose.rotate(Vec3.X);
        Vec3 ey = pose.rotate(Vec3.Y);
        Vec3 ez = pose.rotate(Vec3.Z);
        double[] g = new double[3];
        double closeness = 0;
        for (int n = 0; n < points.count(); n++) {
            Vec3 point = points.at(n);
            Vec3 inPatient = pose.apply(point);
            double distance = bone.sample(inPatient.x(), inPatient.y(), inPatient.z(), g);
            Vec3 gradient = new Vec3(g[0], g[1], g[2]);
            Vec3 normal = new Vec3(ex.dot(gradient), ey.dot(gradient), ez.dot(gradient));
            double facing = facing(normal, beams.apply(n));
            if (Math.abs(distance) < reach && facing > 0) {
                // w = (1 − (d/c)²)²
                double near = 1 - distance * distance / (reach * reach);
                equations.add(point, normal, distance, PRECISION * points.confidence(n) * facing * near * near);
                closeness += near * near * near;
            }
        }
        return closeness / points.count();
    }
}
