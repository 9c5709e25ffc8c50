package org.sonodrill.registration;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.RegistrationSetup;

/** Finds the probe's pose on the patient from one frame, with or without a start. Remembers nothing. */
final class Locator {
    private static final int CANDIDATE_POINTS = 600;

    /** Two fits that put the screw's tip further apart than this are rivals, not the same answer twice. */
    private static final double RIVAL_METRES = 0.004;

    /** A rival that scores more than this share of the winner's score could be the truth. */
    private static final double CLOSE_CALL = 0.9;

    private final SurfaceFit fitter;
    private final WideSearch search;
    private final FitCheck check;
    private final @Nullable SoundPath soundPath;
    private final Pose<Patient, Probe> planned;
    private final Vec3 tip;

    record Located(Fit fit, double predictedErrorMetres, Optional<String> fault) {}

    Locator(RegistrationSetup setup) {
        planned = Messages.pose(setup.getPlannedPatientFromProbe());
        tip = Messages.pose(setup.getPatientFromScrew()).origin();
        soundPath = setup.hasSpeedMap() ? new SoundPath(setup.getSpeedMap()) : null;
        var spine = new Spine(setup);
        fitter = new SurfaceFit(spine.bone());
        search = new WideSearch(spine.bone(), planned);
        check = new FitCheck(spine, tip, planned);
    }

    /** Fits from a start that is at most a few millimetres off. */
    Located follow(SurfacePoints shown, Pose<Patient, Probe> start) {
        SurfacePoints points = corrected(shown, start);
        Fit fit = fitter.refine(points, fitter.capture(points, start));
        return new Located(fit, check.predictedErrorMetres(fit), check.fault(fit));
    }

    /** Fits with no start but the plan. */
    Located search(SurfacePoints shown) {
        SurfacePoints few = shown.thinnedTo(CANDIDATE_POINTS);
        SurfacePoints asPlanned = corrected(few, planned);
        List<Fit> candidates = search.starts(asPlanned).stream()
                .map(start -> fitter.capture(asPlanned, start))
                .map(pose -> fitter.refine(corrected(few, pose), pose))
                .sorted(Comparator.comparingDouble(Fit::score).reversed())
                .toList();
        Fit best = candidates.get(0);
        Located located = follow(shown, best.patientFromProbe());
        Optional<String> rivalry = candidates.stream()
                .filter(other -> other.score() > CLOSE_CALL * best.score() && gapMetres(best, other) > RIVAL_METRES)
                .findFirst()
                .flatMap(rival -> FitCheck.say(
                        "ambiguous: a pose %.0f mm away, perhaps on another level, fits about as well",
                        1000 * gapMetres(best, rival)));
        return new Located(located.fit, located.predictedErrorMetres, located.fault.or(() -> rivalry));
    }

    private double gapMetres(Fit a, Fit b) {
        return a.patientFromProbe()
                .inverse()
                .apply(tip)
                .distanceTo(b.patientFromProbe().inverse().apply(tip));
    }

    private SurfacePoints corrected(SurfacePoints shown, Pose<Patient, Probe> patientFromProbe) {
        return soundPath == null ? shown : soundPath.corrected(shown, patientFromProbe);
    }
}
