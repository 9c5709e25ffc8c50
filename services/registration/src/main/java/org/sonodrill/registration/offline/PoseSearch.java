package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.SweepFit;
import org.sonodrill.registration.offline.Cloud.Scan;

/** Narrows many starts down to the few poses that fit one cloud, with more points for each at every stage. */
final class PoseSearch {
    private static final int ROUGH_POINTS = 120;
    private static final int FAIR_POINTS = 600;
    private static final int SEMIFINALISTS = 40;
    private static final int FINALISTS = 6;
    private static final int FINE_POINTS = 2500;

    /** Poses that are closer would mostly end in the same fit. */
    private static final double DISTINCT_METRES = 0.004;

    private static final double[] SLIDES_METRES = {0.003, 0.006, 0.012, 0.024};
    private static final double[] TURNS_RADIANS =
            DoubleStream.of(6, 12, 24).map(Math::toRadians).toArray();

    private static final double START_SHIFT_METRES = 0.01;
    private static final double START_TURN_RADIANS = Math.toRadians(10);
    private static final int MAX_DESCENTS = 3;

    private final BoneModel bone;
    private final SweepFit fit;
    private final Cloud all;
    private final Cloud rough;
    private final Cloud fair;
    private final Cloud fine;

    PoseSearch(BoneModel bone, Cloud evened) {
        this.bone = bone;
        fit = new SweepFit(bone.field());
        all = evened;
        rough = evened.thinnedTo(ROUGH_POINTS);
        fair = evened.thinnedTo(FAIR_POINTS);
        fine = evened.thinnedTo(FINE_POINTS);
    }

    /** Returns a pose, and others that are shifted and turned from it along each axis. */
    List<Pose<Patient, Scan>> startsAround(Pose<Patient, Scan> start) {
        Vec3 centre = fair.centroid();
        List<Vec3> ways = Stream.of(Vec3.X, Vec3.Y, Vec3.Z)
                .flatMap(axis -> Stream.of(axis, axis.times(-1)))
                .toList();
        List<Pose<Patient, Scan>> starts = new ArrayList<>();
        for (Vec3 shift : Stream.concat(Stream.of(Vec3.ZERO), ways.stream()).toList()) {
            for (Vec3 axis : Stream.concat(Stream.of(Vec3.ZERO), ways.stream()).toList()) {
                Rotation turn = Rotation.exp(axis.times(START_TURN_RADIANS));
                Vec3 origin = centre.plus(shift.times(START_SHIFT_METRES)).minus(turn.apply(centre));
                starts.add(start.times(new Pose<Scan, Scan>(turn, origin)));
            }
        }
        return starts;
    }

    /** Returns the allowed poses that the starts lead to, and those beside the best of them, the best first. */
    List<Candidate> from(List<Pose<Patient, Scan>> starts, Predicate<Pose<Patient, Scan>> allowed) {
        // A long reach draws in a poor start, but lets a sheet of fascia drag a good one away.
        List<Candidate> found = best(
                starts.stream()
                        .flatMap(start -> Stream.of(
                                fitted(rough, rough, start, 3, 0.012, 0.006, Candidate.REACH_METRES),
                                fitted(rough, rough, start, 3, 0.004, Candidate.REACH_METRES))),
                allowed,
                SEMIFINALISTS);
        found = best(
                found.stream().map(c -> fitted(fair, fair, c.pose, 16, Candidate.REACH_METRES)), allowed, FINALISTS);
        found = best(found.stream().map(c -> finished(c.pose)), allowed, FINALISTS);
        return found.isEmpty() ? found : explored(found, allowed);
    }

    /** Along a shaft the fit moves slowly and stops at any dent, so it is started afresh on both sides of the best. */
    private List<Candidate> explored(List<Candidate> found, Predicate<Pose<Patient, Scan>> allowed) {
        List<Candidate> known = new ArrayList<>(found);
        for (int descent = 0; descent < MAX_DESCENTS; descent++) {
            Candidate best = known.get(0);
            if (!best.touchesBone()) {
                break;
            }
            PoseError.of(best).probes(SLIDES_METRES, TURNS_RADIANS).stream()
                    .map(motion -> fit.align(fair, fair::beam, motion.times(best.pose), 3, 0.006))
                    .map(pose -> fitted(fine, all, pose, 4, Candidate.REACH_METRES))
                    .filter(candidate -> allowed.test(candidate.pose))
                    .forEach(known::add);
            known.sort(Candidate.BEST_FIRST);
            if (rough.gapMetres(known.get(0).pose, best.pose) < SLIDES_METRES[0] / 2) {
                break;
            }
        }
        return known;
    }

    private Candidate finished(Pose<Patient, Scan> start) {
        return fitted(fine, all, start, 20, Candidate.REACH_METRES);
    }

    /** Fits every point, with a reach that suits their scatter. */
    Candidate polished(Candidate best) {
        // 3.5 standard deviations, each of which is 1.48 medians.
        double reach =
                Math.max(Candidate.REACH_METRES / 2, Math.min(Candidate.REACH_METRES, 5.2 * best.medianMetres()));
        return fitted(all, all, best.pose, 20, reach);
    }

    private Candidate fitted(Cloud by, Cloud judged, Pose<Patient, Scan> start, int iterations, double... reaches) {
        return new Candidate(bone, judged, fit.align(by, by::beam, start, iterations, reaches));
    }

    private List<Candidate> best(Stream<Candidate> candidates, Predicate<Pose<Patient, Scan>> allowed, int count) {
        List<Candidate> kept = new ArrayList<>();
        candidates
                .filter(candidate -> allowed.test(candidate.pose))
                .sorted(Candidate.BEST_FIRST)
                .forEachOrdered(next -> {
                    if (kept.size() < count
                            && kept.stream().allMatch(c -> rough.gapMetres(c.pose, next.pose) > DISTINCT_METRES)) {
                        kept.add(next);
                    }
                });
        return kept;
    }
}
