package org.sonodrill.registration;

import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.plugins.Provider;

/**
 * A registration method: it aligns the bone points of one ultrasound frame to the CT, from a start that is a few
 * millimetres and degrees off. Name its class in {@code META-INF/services/org.sonodrill.registration.RegistrationProvider}.
 *
 * <p>All else stays with the product: it corrects the depths for the speed of sound, proposes the starts, and judges
 * the pose by its own quality gate. Lengths are in metres.
 */
@API(status = API.Status.STABLE)
public interface RegistrationProvider extends Provider {
    /**
     * Builds whatever depends on the patient alone, such as a search tree. If it throws, the operation is refused.
     *
     * @param bone the signed distance from the labelled vertebrae near the probe, in the patient frame; negative inside
     */
    Aligner prepare(DistanceField bone);

    /**
     * Says whether the product is to refine each pose by its echo fit, which also estimates the patient's speeds of
     * sound. If not, the method's own pose steers the drill.
     */
    default boolean refinedByEchoFit() {
        return false;
    }

    /** Aligns frames to one patient. */
    @FunctionalInterface
    interface Aligner {
        /**
         * Returns the best pose near the start, however poor. It is called once for a frame while the bone is being
         * tracked, and some 35 times for a frame that needs a search, mostly from wrong starts.
         *
         * <p>The result must depend on the arguments alone, or a recording would not replay, and several threads may
         * call at once. After it has thrown once, or returned null or a pose that takes the points a metre away,
         * every later frame of the operation is rejected.
         */
        Alignment align(Points points, Pose<Patient, Probe> start);
    }

    /** At least 150 points of one frame, in the probe frame, whose +z points into the patient. Some are not bone. */
    interface Points {
        int count();

        Vec3 at(int index);

        /** Returns how sure the detector is of a point, from 0 to 1. */
        double confidence(int index);

        Vec3 centroid();

        /** Returns at most that many points, spread evenly over these. */
        Points thinnedTo(int maxCount);
    }

    /**
     * Where a method ended.
     *
     * @param score from 0 to 1, such as the share of the points that lie on the bone; it only ranks the starts of a
     *     search, and those under 70 % of the best are dropped
     * @param converged false rejects the frame, unless the echo fit follows
     */
    record Alignment(Pose<Patient, Probe> patientFromProbe, double score, int iterations, boolean converged) {
        public Alignment {
            if (patientFromProbe == null || !(score >= 0 && score <= 1) || iterations < 0) {
                throw new IllegalArgumentException("an alignment needs a pose, a score from 0 to 1 and a count of"
                        + " iterations, but has " + patientFromProbe + ", " + score + " and " + iterations);
            }
        }
    }
}
