package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.offline.Cloud.Scan;
import org.sonodrill.registration.offline.Verdict.Refusal;

/**
 * Registers scans to one bone. It always searches the whole bone, and for the scan's mirror image too: only a search
 * that can find a better answer can tell that the one near the start is wrong.
 *
 * @param calibrationMetres the rms error of the probe's calibration and the tracking, which shifts a scan as a whole
 * @param limitMetres the greatest predicted error that is accepted
 */
public record ScanRegistration(BoneModel bone, double calibrationMetres, double limitMetres) {
    /** The median of the probe calibrations in the Plus toolkit's own configuration files. */
    public static final double USUAL_CALIBRATION_METRES = 0.00115;

    public static final double USUAL_LIMIT_METRES = 0.004;

    private static final int MIN_POINTS = 150;
    private static final int MAX_POINTS = 8000;
    private static final double MAX_SPAN_METRES = 0.1;
    private static final double NEAR_METRES = 0.02;
    private static final double NEAR_RADIANS = Math.toRadians(25);

    /** A lead of so many standard errors settles which of two poses is right. */
    private static final double CLEAR_LEAD = 3;

    private static final double MIRROR_LEAD = 2;
    private static final double MIN_ON_BONE_SHARE = 0.35;
    private static final double MAX_BURIED_SHARE = 0.1;

    /** A thick scan is several passes that disagree, which patches do not average out. It may misfit by this share more. */
    private static final double SHARED_SCATTER = 0.6;

    /**
     * On generated bones right fits stay under this misfit, and fits to another spine lie above. The best of many
     * wrong poses is hardly better than the next, so a thick scan above it must stand far out from those elsewhere.
     */
    private static final double DOUBTFUL_MISFIT_METRES = 0.00075;

    private static final double OUTSTANDING_LEAD = 5;

    /** Registers a scan. A start, if there is one, is known to be within 20 mm and 25° of the truth. */
    public Verdict register(Cloud scan, @Nullable Pose<Patient, Scan> start) {
        int distinct = (int) scan.points().stream()
                .map(Cloud.Point::at)
                .distinct()
                .limit(MIN_POINTS)
                .count();
        if (distinct < MIN_POINTS) {
            return new Verdict(Optional.of(new Verdict.TooFewPoints(distinct, MIN_POINTS)), Optional.empty());
        }
        Cloud cloud = scan.evened().thinnedTo(MAX_POINTS);
        var voting = new PairVoting(bone, span(cloud));
        var search = new PoseSearch(bone, cloud);
        // A scan that already lies near a good fit does so by no chance.
        Pose<Patient, Scan> guess = start == null ? Pose.identity() : start;
        Vec3 centre = cloud.centroid();
        Predicate<Pose<Patient, Scan>> isNear = pose -> pose.apply(centre).distanceTo(guess.apply(centre)) < NEAR_METRES
                && pose.rotation().angleTo(guess.rotation()) < NEAR_RADIANS;
        List<Candidate> found = new ArrayList<>(search.from(voting.starts(cloud), pose -> true));
        found.addAll(search.from(search.startsAround(guess), isNear));
        found.sort(Candidate.BEST_FIRST);
        if (found.isEmpty() || !found.get(0).touchesBone()) {
            return new Verdict(Optional.of(new Verdict.Mismatch()), Optional.empty());
        }

        Candidate anywhere = found.get(0);
        boolean nearStart = found.stream()
                .filter(candidate -> isNear.test(candidate.pose))
                .findFirst()
                .filter(near -> near.touchesBone() && anywhere.leadOver(near) < CLEAR_LEAD)
                .isPresent();
        List<Candidate> eligible = found.stream()
                .filter(candidate -> !nearStart || isNear.test(candidate.pose))
                .toList();
        Candidate best = eligible.get(0);
        Cloud mirrorImage = cloud.mirrored();
        Optional<Candidate> mirror = new PoseSearch(bone, mirrorImage)
                .from(voting.starts(mirrorImage), pose -> true).stream().findFirst();
        double mirrorLead = mirror.map(other -> -best.leadOver(other)).orElse(Double.NEGATIVE_INFINITY);
        Candidate polished = search.polished(best);
        Verdict.Fit fit = fit(polished.touchesBone() ? polished : best, eligible, nearStart, mirrorLead > -MIRROR_LEAD);

        Optional<Refusal> refusal = mirror.map(Agreement::of)
                .filter(agreement -> mirrorLead > MIRROR_LEAD && matches(agreement))
                .map(Verdict.Mirrored::new);
        if (refusal.isEmpty() && !(matches(fit.agreement()) && standsOut(best, fit.agreement(), found))) {
            refusal = Optional.of(new Verdict.Mismatch());
        }
        if (refusal.isEmpty() && start != null && !nearStart) {
            refusal = Optional.of(new Verdict.FarFromStart(
                    cloud.gapMetres(start, best.pose), start.rotation().angleTo(best.pose.rotation())));
        }
        if (refusal.isEmpty() && !(fit.predictedErrorMetres() <= limitMetres)) {
            refusal = Optional.of(whyUncertain(eligible));
        }
        return new Verdict(refusal, Optional.of(fit));
    }

    /** Returns about the length of a cloud, whatever its stray points. */
    private static double span(Cloud cloud) {
        double[] gaps = IntStream.range(1, cloud.count())
                .mapToDouble(n -> cloud.at(n).distanceTo(cloud.at(n - 1)))
                .sorted()
                .toArray();
        return Math.min(MAX_SPAN_METRES, gaps[gaps.length * 9 / 10]);
    }

    private static boolean matches(Agreement agreement) {
        return agreement.onBoneShare() >= MIN_ON_BONE_SHARE
                && agreement.buriedShare() <= MAX_BURIED_SHARE
                && agreement.misfitMetres()
                        <= Math.hypot(DOUBTFUL_MISFIT_METRES, SHARED_SCATTER * agreement.scatterMetres());
    }

    private static boolean standsOut(Candidate best, Agreement agreement, List<Candidate> all) {
        Cloud few = best.cloud.thinnedTo(MIN_POINTS);
        return agreement.misfitMetres() <= DOUBTFUL_MISFIT_METRES
                || all.stream()
                        .filter(other -> few.gapMetres(best.pose, other.pose) > NEAR_METRES)
                        .allMatch(other -> best.leadOver(other) >= OUTSTANDING_LEAD);
    }

    /** Returns the chance that a pose which trails by z standard errors is the better one: Φ(−z), by Lin's formula. */
    private static double chanceOfRival(double z) {
        return 0.5 * Math.exp(-0.717 * z - 0.416 * z * z);
    }

    private Verdict.Fit fit(Candidate fitted, List<Candidate> bestFirst, boolean nearStart, boolean mirrorFitsToo) {
        PoseError error = PoseError.of(fitted).plusShift(calibrationMetres);
        Candidate best = bestFirst.get(0);
        for (Candidate rival : bestFirst) {
            error = error.covering(best.pose, rival.pose, Math.sqrt(chanceOfRival(best.leadOver(rival))));
        }
        List<Vec3> scanned = IntStream.range(0, fitted.cloud.count())
                .filter(n -> fitted.isOnBone(n, Agreement.ON_BONE_METRES))
                .limit(500)
                .mapToObj(n -> fitted.pose.apply(fitted.cloud.at(n)))
                .toList();
        return new Verdict.Fit(
                fitted.pose, Agreement.of(fitted), error, error.rmsMetres(scanned), nearStart, mirrorFitsToo);
    }

    /** A rival that lies along the bone's loosest slide is no second answer, but more of the same looseness. */
    private Refusal whyUncertain(List<Candidate> bestFirst) {
        Candidate best = bestFirst.get(0);
        Cloud few = best.cloud.thinnedTo(MIN_POINTS);
        ToDoubleFunction<Candidate> risk =
                rival -> few.gapMetres(best.pose, rival.pose) * Math.sqrt(chanceOfRival(best.leadOver(rival)));
        Candidate rival = Collections.max(bestFirst, Comparator.comparingDouble(risk));
        PoseError alone = PoseError.of(best);
        Vec3 slide = rival.pose.times(best.pose.inverse()).apply(alone.centre()).minus(alone.centre());
        double turn = best.pose.rotation().angleTo(rival.pose.rotation());
        List<Spread> slides = alone.slides();
        boolean slid = turn < NEAR_RADIANS
                && slides.get(0).deviation() > 2 * slides.get(2).deviation()
                && slide.across(slides.get(0).axis()).norm() < slide.norm() / 2;
        return slid || risk.applyAsDouble(rival) < limitMetres / 2
                ? new Verdict.PoorlyConstrained(limitMetres)
                : new Verdict.Ambiguous(few.gapMetres(best.pose, rival.pose), turn);
    }
}
