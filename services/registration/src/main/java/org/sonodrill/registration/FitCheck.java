package org.sonodrill.registration;

import com.google.errorprone.annotations.FormatMethod;
import java.util.BitSet;
import java.util.Locale;
import java.util.Optional;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** Decides whether one fit, taken alone, is good enough to drill by. */
final class FitCheck {
    static final int FEWEST_POINTS = 150;

    private static final double SMALLEST_INLIER_SHARE = 0.5;

    /** Points that lie near the bone by chance have an rms of the inlier distance over √3, or 0.46 mm. */
    private static final double LARGEST_RMS = 0.0004;

    /** Speckle is fixed to the tissue, so errors come in patches: about this wide, and this large. */
    private static final double PATCH_WIDTH = 0.002;

    private static final double PATCH_ERROR = 0.00025;
    private static final double LARGEST_PREDICTED_ERROR = 0.001;

    /** The neighbours steady the fit, but may have moved against the target since the CT. */
    private static final double SMALLEST_TARGET_SHARE = 0.2;

    /** A probe that is 10 mm and 10° off looks up to this far from where it should; the next level lies further. */
    private static final double LARGEST_VIEW_SHIFT = 0.025;

    private static final int LABEL_SAMPLES = 200;

    private final Spine spine;
    private final Vec3 tip;
    private final Pose<Patient, Probe> planned;

    FitCheck(Spine spine, Vec3 tipInPatient, Pose<Patient, Probe> plannedPatientFromProbe) {
        this.spine = spine;
        tip = tipInPatient;
        planned = plannedPatientFromProbe;
    }

    /** Returns what is wrong with the fit, in words for the operator. */
    Optional<String> fault(Fit fit) {
        int inliers = fit.inliers().cardinality();
        if (inliers
                < Math.max(FEWEST_POINTS, SMALLEST_INLIER_SHARE * fit.points().count())) {
            return say(
                    "too few inliers: %d of %d points lie on the CT's bone",
                    inliers, fit.points().count());
        }
        if (fit.rmsMetres() > LARGEST_RMS) {
            return say("loose fit: the points lie %.2f mm rms off the CT's bone", 1000 * fit.rmsMetres());
        }
        double error = predictedErrorMetres(fit);
        if (!(error <= LARGEST_PREDICTED_ERROR)) {
            return say("poorly constrained: the bone in view fixes the screw's tip only to %.1f mm", 1000 * error);
        }
        if (!fit.settled()) {
            return say("poorly constrained: the fit still moved after %d steps", fit.iterations());
        }
        double share = targetShare(fit);
        double shift = viewShiftMetres(fit);
        if (share < SMALLEST_TARGET_SHARE || shift > LARGEST_VIEW_SHIFT) {
            return say(
                    "wrong level: the probe looks %.0f mm from where it was planned to, and %.0f %% of the bone in view is the target's",
                    1000 * shift, 100 * share);
        }
        return Optional.empty();
    }

    double predictedErrorMetres(Fit fit) {
        SurfacePoints points = fit.points();
        var patches = new BitSet();
        // 256 patches span more than any probe.
        fit.inliers().stream().forEach(n -> patches.set((patch(points.x[n]) & 255) << 8 | (patch(points.y[n]) & 255)));
        Vec3 tipInProbe = fit.patientFromProbe().inverse().apply(tip);
        return patches.isEmpty()
                ? Double.POSITIVE_INFINITY
                : PATCH_ERROR * fit.information().errorGainAt(tipInProbe, patches.cardinality());
    }

    private static int patch(double metres) {
        return (int) Math.floor(metres / PATCH_WIDTH);
    }

    private double targetShare(Fit fit) {
        int[] inliers = fit.inliers().stream().toArray();
        int onTarget = 0;
        for (int n = 0; n < LABEL_SAMPLES; n++) {
            Vec3 point = fit.points().at(inliers[(int) ((long) n * inliers.length / LABEL_SAMPLES)]);
            onTarget += spine.isOnTarget(fit.patientFromProbe().apply(point)) ? 1 : 0;
        }
        return (double) onTarget / LABEL_SAMPLES;
    }

    private double viewShiftMetres(Fit fit) {
        Vec3 middle = new Vec3(0, 0, fit.points().centroid().z());
        Vec3 seen = planned.inverse().apply(fit.patientFromProbe().apply(middle));
        return Math.hypot(seen.x(), seen.y());
    }

    @FormatMethod
    static Optional<String> say(String format, Object... values) {
        return Optional.of(String.format(Locale.ROOT, format, values));
    }
}
