package org.sonodrill.registration;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;

/**
 * The last, exact stage of the fit: robust Gauss-Newton on the points' depths below the expected echo, for the pose and
 * the patient's speeds of sound together. The speeds show because the bone in view lies at many depths. Not thread-safe.
 */
final class EchoFit {
    /** A point within this of the expected echo agrees with it. */
    private static final double INLIER_METRES = 0.0005;

    /** Tukey's biweight reaches zero at this many deviations, or at the distance below if that is less. */
    private static final double OUTLIER_DEVIATIONS = 4;

    private static final double OUTLIER_METRES = 0.0015;

    /** Speckle is fixed to the tissue, so all points within this area, in m², err as one. */
    static final double PATCH_AREA = 4e-6;

    /** Agreement is judged where the echo's depth should be known to within this. */
    private static final double CRISP_DEVIATION = 0.00045;

    /** A point this far off agrees not at all. Fatty muscle alone moves echoes by a third of it; other bone, by more. */
    private static final double AGREEING_METRES = 0.001;

    /** A point further off than this is a detector's mistake or other bone, and says nothing about the shapes' match. */
    private static final double SAME_SURFACE_METRES = 0.005;

    /** Speeds of sound differ between people by up to 1.5 %. */
    static final double SPEED_DEVIATION = 0.015 / Math.sqrt(3);

    /** The speeds do not change, so they follow each new frame ever less, down to a memory of some seconds. */
    static final int MAX_MEMORY_FRAMES = 20;

    private static final double INERTIA_PER_FRAME = 4;
    private static final int MAX_ITERATIONS = 30;

    /** The expected echo is worked out afresh once the probe has tilted or slid this far. */
    private static final double STALE_RADIANS = Math.toRadians(1.5);

    private static final double STALE_METRES = 0.004;
    static final double MAX_HALF_VIEW = 0.060;

    private final DistanceField bone;
    private final BeamProfile beam;
    private final double convergedMetres;
    private @Nullable View view;

    private record View(Pose<Probe, Patient> fromPatient, double halfX, double halfY, EchoSurface surface) {}

    EchoFit(DistanceField bone, BeamProfile beam, double convergedMetres) {
        this.bone = bone;
        this.beam = beam;
        this.convergedMetres = convergedMetres;
    }

    /** The copy keeps the expected echo, since a fresh one would differ in its last digits. */
    EchoFit copy() {
        var copy = new EchoFit(bone, beam, convergedMetres);
        copy.view = view;
        return copy;
    }

    /** Improves a pose that is at most about a millimetre off. */
    Fit refine(SurfacePoints points, Pose<Patient, Probe> start, SoundSpeeds known) {
        View seen = viewFor(points, start);
        double share = points.patchShare(PATCH_AREA);
        double inertia = INERTIA_PER_FRAME * known.frames();
        Pose<Patient, Probe> pose = start;
        SoundSpeeds speeds = known;
        for (int iterations = 1; ; iterations++) {
            Residuals residuals = linearise(seen, points, pose, speeds, share);
            NormalEquations.Step step = residuals.equations.step(
                    speeds.fat() - known.fat(),
                    speeds.muscle() - known.muscle(),
                    inertia / (SPEED_DEVIATION * SPEED_DEVIATION));
            pose = pose.times(step.move());
            speeds = new SoundSpeeds(
                    speeds.fat() + step.fat(),
                    speeds.muscle() + step.muscle(),
                    Math.min(MAX_MEMORY_FRAMES, known.frames() + 1));
            boolean converged = step.sizeMetres() < convergedMetres;
            if (converged && viewFor(points, pose).equals(seen)) {
                // The last step was too small to change the evidence.
                return residuals.fit(points, pose, speeds, iterations, true);
            } else if (converged || iterations == MAX_ITERATIONS) {
                return assess(points, pose, speeds, iterations, converged);
            }
        }
    }

    /** Gathers the evidence for a pose, however it was found. */
    Fit assess(SurfacePoints points, Pose<Patient, Probe> pose, SoundSpeeds speeds, int iterations, boolean converged) {
        return linearise(viewFor(points, pose), points, pose, speeds, points.patchShare(PATCH_AREA))
                .fit(points, pose, speeds, iterations, converged);
    }

    private Residuals linearise(
            View seen, SurfacePoints points, Pose<Patient, Probe> pose, SoundSpeeds speeds, double share) {
        Pose<Probe, Probe> viewFromProbe = seen.fromPatient.times(pose);
        Vec3 ex = viewFromProbe.rotate(Vec3.X);
        Vec3 ey = viewFromProbe.rotate(Vec3.Y);
        Vec3 ez = viewFromProbe.rotate(Vec3.Z);
        Vec3 origin = viewFromProbe.origin();
        var residuals = new Residuals(points);
        var echo = new EchoSurface.Echo();
        for (int n = 0; n < points.count(); n++) {
            Vec3 point = points.at(n, speeds);
            Vec3 inView =
                    origin.plus(ex.times(point.x())).plus(ey.times(point.y())).plus(ez.times(point.z()));
            if (!seen.surface.under(inView, echo)) {
                continue;
            }
            double residual = echo.residual;
            // w = (1 − (r/c)²)²
            double perReach2 = Math.max(
                    echo.precision / (OUTLIER_DEVIATIONS * OUTLIER_DEVIATIONS), 1 / (OUTLIER_METRES * OUTLIER_METRES));
            double near = Math.max(0, 1 - residual * residual * perReach2);
            Vec3 down = echo.down;
            if (near > 0) {
                Vec3 inProbe = new Vec3(ex.dot(down), ey.dot(down), ez.dot(down));
                double confidence = points.weight[n];
                double weight = near * near * echo.precision * confidence * confidence * confidence * share;
                double along = inProbe.dot(points.lines.directionThrough(point));
                residuals.equations.add(
                        point, inProbe, along * points.fat[n], along * points.muscle[n], residual, weight);
            }
            residuals.count(n, residual, down.dot(down), echo.precision, points.weight[n]);
        }
        residuals.equations.addSpeedPrior(speeds.fat(), speeds.muscle(), SPEED_DEVIATION);
        return residuals;
    }

    private View viewFor(SurfacePoints points, Pose<Patient, Probe> pose) {
        double halfX = Math.min(MAX_HALF_VIEW, points.halfX);
        double halfY = Math.min(MAX_HALF_VIEW, points.halfY);
        if (view != null) {
            Pose<Probe, Probe> moved = view.fromPatient.times(pose);
            Vec3 slide = moved.apply(new Vec3(0, 0, points.centroid().z()));
            if (moved.rotation().log().norm() < STALE_RADIANS
                    && Math.abs(slide.x()) + halfX < view.halfX
                    && Math.abs(slide.y()) + halfY < view.halfY) {
                return view;
            }
        }
        halfX += STALE_METRES;
        halfY += STALE_METRES;
        view = new View(pose.inverse(), halfX, halfY, new EchoSurface(bone, pose, beam, halfX, halfY));
        return view;
    }

    /** Returns a point's weight in the agreement. Only an echo that the detector is sure of can contradict the CT. */
    static double sayInAgreement(double distance2, double precision, double confidence) {
        return precision * CRISP_DEVIATION * CRISP_DEVIATION > 1
                        && distance2 < SAME_SURFACE_METRES * SAME_SURFACE_METRES
                ? confidence * confidence * confidence * confidence
                : 0;
    }

    static double closeness(double distance2) {
        return Math.max(0, 1 - distance2 * (1 / (AGREEING_METRES * AGREEING_METRES)));
    }

    private static final class Residuals {
        final NormalEquations equations;
        final BitSet inliers;
        double squares;
        double judged;
        double closeness;

        Residuals(SurfacePoints points) {
            equations = new NormalEquations(points.centroid());
            inliers = new BitSet(points.count());
        }

        Fit fit(
                SurfacePoints points,
                Pose<Patient, Probe> pose,
                SoundSpeeds speeds,
                int iterations,
                boolean converged) {
            return new Fit(
                    pose,
                    speeds,
                    points,
                    inliers,
                    Math.sqrt(squares / Math.max(1, inliers.cardinality())),
                    judged > 0 ? closeness / judged : 0,
                    iterations,
                    converged,
                    equations);
        }

        void count(int point, double depthError, double secant2, double precision, double confidence) {
            double distance2 = depthError * depthError / secant2;
            if (distance2 < INLIER_METRES * INLIER_METRES) {
                inliers.set(point);
                squares += distance2;
            }
            double say = sayInAgreement(distance2, precision, confidence);
            judged += say;
            closeness += say * closeness(distance2);
        }
    }
}
