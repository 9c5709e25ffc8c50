package org.sonodrill.registration;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.registration.SurfaceFit.Candidate;
import org.sonodrill.v1.RegistrationMethod;

/** Finds the probe's pose on the patient from one frame, with or without a start. Not thread-safe. */
final class Locator {
    private static final int CANDIDATE_POINTS = 400;

    /** So many candidates are fitted again, with the depths that the tissue on their own scan lines implies. */
    private static final int FINALISTS = 6;

    /** Two fits that put the screw's tip further apart than this are rivals, not the same answer twice. */
    private static final double RIVAL_METRES = 0.004;

    /** A rival that scores more than this share of the winner's score could be the truth. */
    private static final double CLOSE_CALL = 0.9;

    private final Spine spine;
    private final Pose<Patient, Probe> planned;
    private final SurfaceFit surfaceFit;
    private final EchoFit echoFit;
    private final OverlapSearch overlapSearch;
    private final WideSearch wideSearch;
    private final FitCheck check;

    record Located(Fit fit, double predictedErrorMetres, Optional<String> fault) {}

    Locator(Spine spine, Pose<Patient, Probe> plannedPatientFromProbe) {
        this.spine = spine;
        planned = plannedPatientFromProbe;
        surfaceFit = new SurfaceFit(spine.bone());
        echoFit = new EchoFit(spine.bone(), spine.beam());
        overlapSearch = new OverlapSearch(spine.bone());
        wideSearch = new WideSearch(spine.bone(), planned);
        check = new FitCheck(spine, planned);
    }

    /** Fits from a start that is at most a few millimetres off. */
    Located follow(SurfacePoints shown, Pose<Patient, Probe> start, Speeds speeds) {
        SurfacePoints points = spine.corrected(shown, start);
        Fit fit;
        if (byOverlap()) {
            OverlapSearch.Result found = overlapSearch.climb(points, start);
            fit = echoFit.assess(points, found.patientFromProbe(), Speeds.NOMINAL, found.rounds(), found.settled());
        } else {
            Candidate near = surfaceFit.capture(points.withSpeeds(speeds), start);
            fit = echoFit.refine(points, near.patientFromProbe(), speeds);
        }
        return new Located(fit, check.predictedErrorMetres(fit), check.fault(fit));
    }

    /** Fits with no start but the plan. */
    Located search(SurfacePoints shown) {
        SurfacePoints few = shown.thinnedTo(CANDIDATE_POINTS);
        SurfacePoints asPlanned = spine.corrected(few, planned);
        Comparator<Candidate> bestFirst =
                Comparator.comparingDouble(Candidate::score).reversed();
        List<Candidate> candidates = wideSearch.starts(asPlanned).stream()
                .map(start -> candidate(asPlanned, start))
                .sorted(bestFirst)
                .limit(FINALISTS)
                .map(Candidate::patientFromProbe)
                .map(pose -> candidate(spine.corrected(few, pose), pose))
                .sorted(bestFirst)
                .toList();
        Candidate best = candidates.get(0);
        Located located = follow(shown, best.patientFromProbe(), Speeds.NOMINAL);
        Optional<String> rivalry = candidates.stream()
                .filter(other -> other.score() > CLOSE_CALL * best.score() && gapMetres(best, other) > RIVAL_METRES)
                .findFirst()
                .flatMap(rival -> FitCheck.say(
                        "ambiguous: a pose %.0f mm away, perhaps on another level, fits about as well",
                        1000 * gapMetres(best, rival)));
        return new Located(located.fit, located.predictedErrorMetres, located.fault.or(() -> rivalry));
    }

    private Candidate candidate(SurfacePoints points, Pose<Patient, Probe> start) {
        if (!byOverlap()) {
            return surfaceFit.capture(points, start);
        }
        OverlapSearch.Result found = overlapSearch.climb(points, start);
        return new Candidate(found.patientFromProbe(), found.overlap());
    }

    private boolean byOverlap() {
        return spine.method() == RegistrationMethod.REGISTRATION_METHOD_MAXIMUM_OVERLAP;
    }

    private double gapMetres(Candidate a, Candidate b) {
        return a.patientFromProbe()
                .inverse()
                .apply(spine.tip())
                .distanceTo(b.patientFromProbe().inverse().apply(spine.tip()));
    }
}
