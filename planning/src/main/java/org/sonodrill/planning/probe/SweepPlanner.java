package org.sonodrill.planning.probe;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.imaging.Volume;

/** Chooses the views of a sweep: one after another, each the one that most reduces the error expected at the screw. */
@API(status = INTERNAL)
public final class SweepPlanner {
    private static final int MAX_VIEWS = 6;

    /** A further view must take this share off the variance. */
    private static final double MIN_GAIN = 0.015;

    /** Contacts lie up to so many nodes of the skin's lattice from the vertebra, at every other node. */
    private static final int REACH = 8;

    /** Half a turn between two views shows the probe's calibration, and a wrist and a cable allow no more. */
    private static final double[] TURNS = {-Math.PI / 2, 0, Math.PI / 2};

    /** From the drill's line. The drill waits near it, some millimetres and degrees off. */
    private static final double MIN_GAP = 0.010;

    /** A view that is not turned lies this far from the tracking view, so that registration can tell them apart. */
    private static final double MIN_SHIFT = 0.020;

    /** Registration is given the tissue and the labels only so far from the tracking view. */
    private static final double MAX_SHIFT = 0.050;

    /** Half the length of a 2D probe's pass. */
    private static final double HALF_PASS = 0.016;

    private static final double MAX_TILT = Math.toRadians(25);

    /** Turning the probe by a radian takes as long as sliding it by this. */
    private static final double METRES_PER_RADIAN = 0.065;

    private record Candidate(Pose<Patient, Probe> pose, double turn, SweepInformation information) {}

    private final ProbeView.Scene scene;
    private final ProbePlacement tracking;

    private SweepPlanner(ProbeView.Scene scene, ProbePlacement tracking) {
        this.scene = scene;
        this.tracking = tracking;
    }

    /**
     * Returns the views in the order of the quickest round from the tracking view and back; none if none would help. For a
     * 2D probe they come in pairs, the start and the end of each pass.
     */
    public static List<Pose<Patient, Probe>> plan(
            Volume ct, Volume labels, int label, ScrewAxis screw, ProbePlacement tracking, ErrorBudget budget) {
        // A screw converges on the midline, so the arch lies behind its tip.
        Vec3 arch = new Vec3(screw.tip().x(), screw.entry().y(), screw.entry().z());
        var planner =
                new SweepPlanner(ProbePlanner.sceneAround(arch, ct, labels, label, screw, tracking.kind()), tracking);
        Pose<Patient, Probe> home = tracking.patientFromProbe();
        var contact = new SkinLattice.Contact(home.origin(), home.rotate(Vec3.Z));
        Candidate first = planner.candidate(ProbeView.at(planner.scene, contact), home, 0);
        List<Candidate> chosen = best(first, planner.candidates(new SkinLattice(ct, arch)), budget);
        List<Pose<Patient, Probe>> views = quickestRound(first, chosen, first).stream()
                .map(Candidate::pose)
                .toList();
        return tracking.kind().isPlanar() ? planner.passes(views) : views;
    }

    private List<Candidate> candidates(SkinLattice skin) {
        List<Candidate> all = new ArrayList<>();
        for (int i = -REACH; i <= REACH; i += 2) {
            for (int k = -REACH; k <= REACH; k += 2) {
                skin.contactAt(i, k).ifPresent(contact -> addAt(contact, all));
            }
        }
        return all;
    }

    private void addAt(SkinLattice.Contact contact, List<Candidate> all) {
        Pose<Patient, Probe> home = tracking.patientFromProbe();
        Vec3 beam = home.rotate(Vec3.Z);
        double shift = contact.centre().minus(home.origin()).across(beam).norm();
        if (shift > MAX_SHIFT || beam.angleTo(contact.inward()) > MAX_TILT) {
            return;
        }
        Function<Rotation, ProbeView> view = ProbeView.at(scene, contact);
        Rotation laid = Rotation.between(beam, contact.inward()).times(home.rotation());
        for (double turn : TURNS) {
            var pose = new Pose<Patient, Probe>(laid.times(Rotation.exp(Vec3.Z.times(turn))), contact.centre());
            if ((turn != 0 || shift >= MIN_SHIFT)
                    && isClear(pose)
                    && (!tracking.kind().isPlanar() || endsOfPass(pose).allMatch(this::isClear))) {
                all.add(candidate(view, pose, turn));
            }
        }
    }

    private boolean isClear(Pose<Patient, Probe> pose) {
        return ProbePlanner.gapMetres(pose, scene.screw()) >= MIN_GAP;
    }

    /** A 2D probe shows what a 3D one would from a pose by sliding across its plane, from one of these to the other. */
    private static Stream<Pose<Patient, Probe>> endsOfPass(Pose<Patient, Probe> middle) {
        return Stream.of(-HALF_PASS, HALF_PASS).map(y -> new Pose<>(middle.rotation(), middle.apply(Vec3.Y.times(y))));
    }

    /** Returns the ends of each view's pass, the nearer first. The tracking view's comes last, where the drill leaves room. */
    private List<Pose<Patient, Probe>> passes(List<Pose<Patient, Probe>> views) {
        Pose<Patient, Probe> home = tracking.patientFromProbe();
        List<Pose<Patient, Probe>> ends = new ArrayList<>();
        for (Pose<Patient, Probe> view :
                Stream.concat(views.stream(), Stream.of(home)).toList()) {
            Vec3 here = (ends.isEmpty() ? home : ends.get(ends.size() - 1)).origin();
            endsOfPass(view)
                    .map(end -> isClear(end) ? end : view)
                    .sorted(Comparator.comparingDouble(end -> end.origin().distanceTo(here)))
                    .forEach(ends::add);
        }
        return ends;
    }

    private Candidate candidate(Function<Rotation, ProbeView> view, Pose<Patient, Probe> pose, double turn) {
        return new Candidate(pose, turn, view.apply(pose.rotation()).information(pose, tracking.windowStartMetres()));
    }

    private static List<Candidate> best(Candidate first, List<Candidate> candidates, ErrorBudget budget) {
        List<Candidate> chosen = new ArrayList<>();
        List<SweepInformation> seen = new ArrayList<>(List.of(first.information));
        double variance = SweepInformation.variance(seen, budget);
        while (chosen.size() < MAX_VIEWS) {
            Candidate next = null;
            double least = (1 - MIN_GAIN) * variance;
            for (Candidate candidate : candidates) {
                seen.add(candidate.information);
                double with = SweepInformation.variance(seen, budget);
                seen.remove(seen.size() - 1);
                if (with < least && !chosen.contains(candidate)) {
                    least = with;
                    next = candidate;
                }
            }
            if (next == null) {
                break;
            }
            chosen.add(next);
            seen.add(next.information);
            variance = least;
        }
        return chosen;
    }

    /** There are few enough views to try every order. */
    private static List<Candidate> quickestRound(Candidate from, List<Candidate> left, Candidate home) {
        return left.stream()
                .map(next -> Stream.concat(
                                Stream.of(next),
                                quickestRound(
                                        next,
                                        left.stream()
                                                .filter(other -> !other.equals(next))
                                                .toList(),
                                        home)
                                        .stream())
                        .toList())
                .min(Comparator.comparingDouble(round -> length(from, round, home)))
                .orElse(List.of());
    }

    private static double length(Candidate from, List<Candidate> round, Candidate home) {
        Candidate next = round.isEmpty() ? home : round.get(0);
        double leg = Math.max(
                from.pose.origin().distanceTo(next.pose.origin()), METRES_PER_RADIAN * Math.abs(from.turn - next.turn));
        return round.isEmpty() ? leg : leg + length(next, round.subList(1, round.size()), home);
    }
}
