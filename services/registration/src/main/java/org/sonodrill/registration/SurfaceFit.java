package org.sonodrill.registration;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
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
        Vec3 centre = few.centroid();
        Pose<Patient, Probe> pose = start;
        double score = 0;
        int iterations = 0;
        boolean converged = false;
        for (double reach : REACHES) {
            converged = false;
            for (int iteration = 0; iteration < ITERATIONS_PER_REACH && !converged; iteration++) {
                var equations = new NormalEquations(centre);
                score = linearise(few, pose, reach, equations);
                NormalEquations.Step step = equations.step();
                pose = pose.times(step.move());
                iterations++;
                converged = step.sizeMetres() < CONVERGED_SHARE * reach;
            }
        }
        return new Alignment(pose, score, iterations, converged);
    }

    /** Returns the pose's score. */
    private double linearise(Points points, Pose<Patient, Probe> pose, double reach, NormalEquations equations) {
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
            if (Math.abs(distance) < reach && -normal.z() > HIDDEN_COSINE) {
                // w = (1 − (d/c)²)²
                double near = 1 - distance * distance / (reach * reach);
                double facing = Math.min(1, (-normal.z() - HIDDEN_COSINE) / (FACING_COSINE - HIDDEN_COSINE));
                equations.add(point, normal, distance, PRECISION * points.confidence(n) * facing * near * near);
                closeness += near * near * near;
            }
        }
        return closeness / points.count();
    }
}
