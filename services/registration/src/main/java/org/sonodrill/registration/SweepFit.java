package org.sonodrill.registration;

import java.util.function.IntFunction;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.registration.RegistrationProvider.Points;

/** The service's surface fit, for points that were gathered from many places of the probe into one frame. */
public final class SweepFit {
    /** Far below the service's, since no echo fit follows, and steps along a shaft are short. */
    private static final double CONVERGED_SHARE = 0.005;

    private final SurfaceFit fit;

    public SweepFit(DistanceField bone) {
        fit = new SurfaceFit(bone);
    }

    /**
     * Returns the best pose near the start.
     *
     * @param beams for each point, the direction of the sound that found it; zero where that is not known
     * @param reachesMetres for each stage, how far from the bone a point still pulls
     */
    public <F extends Frame> Pose<Patient, F> align(
            Points points, IntFunction<Vec3> beams, Pose<Patient, F> start, int iterations, double... reachesMetres) {
        var found = fit.align(
                        points,
                        beams,
                        new Pose<>(start.rotation(), start.origin()),
                        reachesMetres,
                        iterations,
                        CONVERGED_SHARE)
                .patientFromProbe();
        return new Pose<>(found.rotation(), found.origin());
    }

    /** Returns from 0 to 1 how well a beam shows bone with this normal. */
    public static double facing(Vec3 normal, Vec3 beam) {
        return Math.max(0, SurfaceFit.facing(normal, beam));
    }
}
