package org.sonodrill.registration;

import java.util.ArrayList;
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

    /** A candidate with this share of the best coarse score could still be the truth. */
    private static final double CONTENDING = 0.7;

    /** So could a rival whose agreement is within this of the winner's. */
    private static final double CLOSE_CALL = 0.07;

    private final Spine spine;
    private final Pose<Patient, Probe> planned;
    private final SurfaceFit surfaceFit;
    private final EchoFit echoFit;
    private final OverlapSearch overlapSearch;
    private final WideSearch wideSearch;
    private final QualityGate check;

    record Located(Fit fit, double predictedErrorMetres, Optional<String> fault) {}

    Locator(Spine spine, Pose<Patient, Probe> plannedPatientFromProbe) {
        this(
                spine,
                plannedPatientFromProbe,
                new EchoFit(spine.bone(), spine.beam()),
                new WideSearch(spine.bone(), plannedPatientFromProbe));
    }

    private Locator(Spine spine, Pose<Patient, Probe> planned, EchoFit echoFit, WideSearch wideSearch) {
        this.spine = spine;
        this.planned = planned;
        this.echoFit = echoFit;
        this.wideSearch = wideSearch;
        surfaceFit = new SurfaceFit(spine.bone());
        overlapSearch = new OverlapSearch(spine.bone());
        check = new QualityGate(spine, planned);
    }

    Locator copy() {
        return new Locator(spine, planned, echoFit.copy(), wideSearch);
    }

    /** Fits from a start that is at most a few millimetres off. */
    Fit follow(SurfacePoints shown, Pose<Patient, Probe> start, SoundSpeeds speeds) {
        SurfacePoints points = spine.corrected(shown, start);
        if (byOverlap()) {
            OverlapSearch.Result found = overlapSearch.climb(points, start);
            return echoFit.assess(points, found.patientFromProbe(), SoundSpeeds.NOMINAL, found.rounds(), found.converged());
        }
        Candidate near = surfaceFit.capture(points.withSpeeds(speeds), start);
        return echoFit.refine(points, near.patientFromProbe(), speeds);
    }

    Located checked(Fit fit, double minAgreement) {
        return new Located(fit, check.predictedErrorMetres(fit), check.fault(fit, minAgreement));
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
        return verdict(contenders(shown, candidates));
    }

    /**
     * Fits each distinct candidate exactly, unless it is far behind. The coarse score cannot settle a close call: bone
     * that has no label may lie loosely on another level, and outnumber the points that lie exactly on the target.
     */
    private List<Fit> contenders(SurfacePoints shown, List<Candidate> bestFirst) {
        List<Fit> fits = new ArrayList<>();
        List<Pose<Patient, Probe>> tried = new ArrayList<>();
        for (Candidate next : bestFirst) {
            Pose<Patient, Probe> start = next.patientFromProbe();
            if (next.score() >= CONTENDING * bestFirst.get(0).score()
                    && tried.stream().allMatch(other -> gapMetres(start, other) > RIVAL_METRES)) {
                tried.add(start);
                fits.add(follow(shown, start, SoundSpeeds.NOMINAL));
            }
        }
        return fits;
    }

    /** A sound fit on the wrong level must be able to win, or the best of the fits near the plan would. */
    private Located verdict(List<Fit> contenders) {
        List<Fit> supported = contenders.stream()
                .filter(QualityGate::hasEnoughInliers)
                .sorted(Comparator.comparingDouble(Fit::agreement).reversed())
                .toList();
        Fit best = supported.isEmpty() ? contenders.get(0) : supported.get(0);
        Located located = checked(best, QualityGate.MIN_AGREEMENT);
        Optional<String> rivalry = supported.stream()
                .filter(other -> other.agreement() > best.agreement() - CLOSE_CALL)
                .map(other -> gapMetres(best.patientFromProbe(), other.patientFromProbe()))
                .filter(gap -> gap > RIVAL_METRES)
                .findFirst()
                .flatMap(gap -> QualityGate.say(
                        "ambiguous: a pose %.0f mm away, perhaps on another level, fits about as well", 1000 * gap));
        return new Located(best, located.predictedErrorMetres, located.fault.or(() -> rivalry));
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

    private double gapMetres(Pose<Patient, Probe> a, Pose<Patient, Probe> b) {
        return a.inverse().apply(spine.tip()).distanceTo(b.inverse().apply(spine.tip()));
    }
}
