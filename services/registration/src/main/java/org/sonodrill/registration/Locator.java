package org.sonodrill.registration;

import static org.sonodrill.v1.RejectionCause.REJECTION_CAUSE_AMBIGUOUS;
import static org.sonodrill.v1.RejectionCause.REJECTION_CAUSE_INEXACT_FIT;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.registration.RegistrationProvider.Alignment;

/** Finds the probe's pose on the patient from one frame, with or without a start. Not thread-safe. */
final class Locator {
    private static final int CANDIDATE_POINTS = 400;

    /** So many candidates are fitted again, with the depths that the tissue on their own scan lines implies. */
    private static final int FINALISTS = 6;

    /** Two fits that put the screw's tip further apart than this are rivals, not the same answer twice. */
    static final double RIVAL_METRES = 0.004;

    /** A candidate with this share of the best coarse score could still be the truth. */
    static final double CONTENDING = 0.7;

    /** So could a rival whose agreement is within this of the winner's. */
    static final double CLOSE_CALL = 0.07;

    /** Between a method's own pose and the echo fit's, at the screw's tip: as much as the gate lets any fit err. */
    private static final double MAX_DISAGREEMENT_METRES = QualityGate.MAX_PREDICTED_ERROR;

    /** One view alone may put the screw's tip this far from where all of them do. Beyond it, the patient has moved. */
    private static final double MAX_SWEEP_GAP_METRES = 0.0025;

    private final Spine spine;
    private final Pose<Patient, Probe> planned;
    private final GuardedMethod method;
    private final EchoFit echoFit;
    private final WideSearch wideSearch;
    private final QualityGate check;

    /** Found with the first accepted frame or a sweep, and then kept, so that the pose does not jump after a later search. */
    private DeformableFit.@Nullable Result learnt;

    /** @param deformed present if a search has just fitted the patient's deformation, which is not yet kept */
    record Located(
            Fit fit,
            double predictedErrorMetres,
            Optional<Rejection> rejection,
            boolean searched,
            Optional<DeformableFit.Result> deformed) {}

    private record Contender(Fit fit, Optional<DeformableFit.Result> deformed) {}

    Locator(Spine spine, Pose<Patient, Probe> plannedPatientFromProbe) {
        this(
                spine,
                plannedPatientFromProbe,
                new EchoFit(spine.bone(), spine.beam(), spine.resolution().convergedMetres()),
                new WideSearch(spine.bone(), plannedPatientFromProbe));
    }

    private Locator(Spine spine, Pose<Patient, Probe> planned, EchoFit echoFit, WideSearch wideSearch) {
        this.spine = spine;
        this.planned = planned;
        this.echoFit = echoFit;
        this.wideSearch = wideSearch;
        method = spine.method();
        check = new QualityGate(spine, planned);
    }

    Locator copy() {
        var copy = new Locator(spine, planned, echoFit.copy(), wideSearch);
        copy.learnt = learnt;
        return copy;
    }

    void keep(DeformableFit.Result deformed) {
        learnt = deformed;
    }

    Pose<Patient, Probe> planned() {
        return planned;
    }

    /** Fits a sweep's last frame as later ones will be, or returns nothing if it puts the patient elsewhere than the sweep. */
    Optional<Fit> afterSweep(SurfacePoints shown, DeformableFit.Result swept) {
        return Optional.of(follow(shown, swept.patientFromProbe(), swept.speeds(), swept))
                .filter(fit ->
                        spine.gapMetres(fit.patientFromProbe(), swept.patientFromProbe()) < MAX_SWEEP_GAP_METRES);
    }

    /** Fits from a start that is at most a few millimetres off. */
    Fit follow(SurfacePoints shown, Pose<Patient, Probe> start, SoundSpeeds speeds) {
        return follow(shown, start, speeds, learnt);
    }

    private Fit follow(
            SurfacePoints shown,
            Pose<Patient, Probe> start,
            SoundSpeeds speeds,
            DeformableFit.@Nullable Result deformed) {
        SurfacePoints corrected = spine.corrected(shown, start);
        SurfacePoints points =
                deformed == null ? corrected : deformed.deformation().undone(corrected, start);
        Alignment found = method.align(points.withSpeeds(speeds), start);
        return method.refinedByEchoFit()
                ? echoFit.refine(points, found.patientFromProbe(), speeds)
                : echoFit.assess(points, found.patientFromProbe(), speeds, found.iterations(), found.converged());
    }

    Located checked(Fit fit, double minAgreement) {
        return new Located(
                fit,
                check.predictedErrorMetres(fit),
                check.rejection(fit, minAgreement).or(() -> crossCheck(fit)),
                false,
                Optional.empty());
    }

    /** The agreement changes little with a turn about the bone in view, which still moves the screw's tip by millimetres. */
    private Optional<Rejection> crossCheck(Fit fit) {
        if (method.refinedByEchoFit()) {
            return Optional.empty();
        }
        Fit refined = echoFit.copy().refine(fit.points(), fit.patientFromProbe(), fit.speeds());
        double gap = spine.gapMetres(fit.patientFromProbe(), refined.patientFromProbe());
        return gap <= MAX_DISAGREEMENT_METRES
                ? Optional.empty()
                : Optional.of(Rejection.of(
                        REJECTION_CAUSE_INEXACT_FIT,
                        "%s puts the screw's tip %.1f mm from where the echoes do",
                        method.name(),
                        1000 * gap));
    }

    /** Fits with no start but the plan. */
    Located search(SurfacePoints shown, SoundSpeeds speeds) {
        SurfacePoints few = shown.thinnedTo(CANDIDATE_POINTS);
        SurfacePoints asPlanned = spine.corrected(few, planned);
        Comparator<Alignment> bestFirst =
                Comparator.comparingDouble(Alignment::score).reversed();
        List<Alignment> candidates = wideSearch.starts(asPlanned).stream()
                .map(start -> method.align(asPlanned, start))
                .sorted(bestFirst)
                .limit(FINALISTS)
                .map(Alignment::patientFromProbe)
                .map(pose -> method.align(spine.corrected(few, pose), pose))
                .sorted(bestFirst)
                .toList();
        return verdict(contenders(shown, candidates, speeds));
    }

    /**
     * Fits each distinct candidate exactly, unless it is far behind. The coarse score cannot settle a close call: bone
     * that has no label may lie loosely on another level, and outnumber the points that lie exactly on the target.
     */
    private List<Contender> contenders(SurfacePoints shown, List<Alignment> bestFirst, SoundSpeeds speeds) {
        List<Contender> fits = new ArrayList<>();
        List<Pose<Patient, Probe>> tried = new ArrayList<>();
        for (Alignment next : bestFirst) {
            Pose<Patient, Probe> start = next.patientFromProbe();
            if (next.score() >= CONTENDING * bestFirst.get(0).score()
                    && tried.stream().allMatch(other -> spine.gapMetres(start, other) > RIVAL_METRES)) {
                tried.add(start);
                fits.add(contender(shown, start, speeds));
            }
        }
        return fits;
    }

    private Contender contender(SurfacePoints shown, Pose<Patient, Probe> start, SoundSpeeds speeds) {
        if (learnt != null || spine.budget().isIdeal()) {
            return new Contender(follow(shown, start, speeds), Optional.empty());
        }
        DeformableFit.Result deformed =
                DeformableFit.ofOne(spine, spine.corrected(shown, start), start).solve();
        return new Contender(follow(shown, deformed.patientFromProbe(), speeds, deformed), Optional.of(deformed));
    }

    /** A sound fit on the wrong level must be able to win, or the best of the fits near the plan would. */
    private Located verdict(List<Contender> contenders) {
        List<Contender> supported = contenders.stream()
                .filter(each -> QualityGate.hasEnoughInliers(each.fit))
                .sorted(Comparator.comparingDouble((Contender each) -> each.fit.agreement())
                        .reversed())
                .toList();
        Contender best = supported.isEmpty() ? contenders.get(0) : supported.get(0);
        Located located = checked(best.fit, QualityGate.MIN_AGREEMENT);
        Optional<Rejection> rivalry = rivalry(supported.stream()
                .filter(other -> other.fit.agreement() > best.fit.agreement() - CLOSE_CALL)
                .map(other -> spine.gapMetres(best.fit.patientFromProbe(), other.fit.patientFromProbe())));
        Optional<Rejection> rejection = located.rejection
                .or(() -> best.deformed.flatMap(QualityGate::overstrain))
                .or(() -> rivalry);
        return new Located(best.fit, located.predictedErrorMetres, rejection, true, best.deformed);
    }

    /** Takes the distances from the winner of the fits that are about as good. */
    static Optional<Rejection> rivalry(Stream<Double> gapsMetres) {
        return gapsMetres
                .filter(gap -> gap > RIVAL_METRES)
                .findFirst()
                .map(gap -> Rejection.of(
                        REJECTION_CAUSE_AMBIGUOUS,
                        "a pose %.0f mm away, perhaps on another level, fits about as well",
                        1000 * gap));
    }
}
