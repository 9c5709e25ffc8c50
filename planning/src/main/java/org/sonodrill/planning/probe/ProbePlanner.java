package org.sonodrill.planning.probe;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Optional;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Vertebra;

/** Lays the probe on the skin where registration fixes the screw best and the drill passes clear of it. */
@API(status = INTERNAL)
public final class ProbePlanner {
    static final double MIN_GAP = 0.003;

    /** Room for a probe that is placed, and a drill that starts, some millimetres and degrees off. */
    public static final double WANTED_GAP = 0.012;

    /** With only the least gap, or the least share of the target, a view must be this many times better to be chosen. */
    private static final double TIGHT_COST = 3;

    /** Registration wants a fifth of the bone in view to be the target's, however the probe is misplaced. */
    private static final double MIN_SHARE = 0.35;

    private static final double WANTED_SHARE = 0.6;

    private static final int TURNS = 12;

    /** A plane stays within so many turns of transverse. What it cannot see then runs along the spine, where a pedicle is tall. */
    private static final int PLANAR_TURNS = 1;

    private static final int CONTACTS = SkinLattice.REACH - SkinLattice.FACE;

    /** The farthest that a scan line reaches to the side of the lattice's middle, and behind or before it. */
    private static final Vec3 SCENE = new Vec3(0.07, 0.06, 0.08);

    private final ProbeView.Scene scene;
    private final SkinLattice skin;

    /** A pose, with the error that registration is expected to leave at the screw, and the gap to the drill. */
    @API(status = INTERNAL)
    public record Choice(
            ProbePlacement placement, double errorMetres, double gapMetres, double targetShare, int i, int k) {
        double cost() {
            double tightness = Math.max(0, WANTED_GAP - gapMetres) / (WANTED_GAP - MIN_GAP);
            double scarcity = Math.max(0, WANTED_SHARE - targetShare) / (WANTED_SHARE - MIN_SHARE);
            return errorMetres * (1 + (TIGHT_COST - 1) * (tightness * tightness + scarcity * scarcity));
        }
    }

    private ProbePlanner(ProbeView.Scene scene, SkinLattice skin) {
        this.scene = scene;
        this.skin = skin;
    }

    /** Returns the best pose, or none if no skin near the arch leaves room for a probe that sees the target. */
    public static Optional<Choice> plan(
            Volume ct, Volume labels, int label, Vertebra vertebra, ScrewAxis screw, ProbeKind probe) {
        Vec3 arch = vertebra.pointAt(0, vertebra.posteriorWallMetres() - 0.02, 0);
        return new ProbePlanner(sceneAround(arch, ct, labels, label, screw, probe), new SkinLattice(ct, arch)).search();
    }

    static ProbeView.Scene sceneAround(
            Vec3 arch, Volume ct, Volume labels, int label, ScrewAxis screw, ProbeKind probe) {
        var bone = DistanceField.of(labels, value -> value != 0, arch.minus(SCENE), arch.plus(SCENE), 0.002);
        return new ProbeView.Scene(ct, labels, label, bone, screw, probe);
    }

    /** Tries every other node of the skin, then all nodes about the best. */
    private Optional<Choice> search() {
        return bestAround(0, 0, CONTACTS, 2).flatMap(coarse -> bestAround(coarse.i(), coarse.k(), 2, 1));
    }

    private Optional<Choice> bestAround(int i0, int k0, int reach, int stride) {
        Optional<Choice> best = Optional.empty();
        for (int i = Math.max(-CONTACTS, i0 - reach); i <= Math.min(CONTACTS, i0 + reach); i += stride) {
            for (int k = Math.max(-CONTACTS, k0 - reach); k <= Math.min(CONTACTS, k0 + reach); k += stride) {
                best = better(best, bestAt(i, k));
            }
        }
        return best;
    }

    private Optional<Choice> bestAt(int i, int k) {
        Optional<SkinLattice.Contact> found = skin.contactAt(i, k);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        SkinLattice.Contact contact = found.get();
        Function<Rotation, ProbeView> views = ProbeView.at(scene, contact);
        Optional<Choice> best = Optional.empty();
        boolean planar = scene.probe().isPlanar();
        int reach = planar ? PLANAR_TURNS : TURNS / 2;
        for (int turn = TURNS / 2 - reach; turn <= Math.min(TURNS - 1, TURNS / 2 + reach); turn++) {
            // The image is the same after half a turn, so the width always keeps a part towards the patient's right.
            Vec3 width = Rotation.exp(contact.inward().times(Math.PI * ((double) turn / TURNS - 0.5)))
                    .apply(Vec3.X.across(contact.inward()).unit());
            Vec3 elevation = contact.inward().cross(width);
            var pose = new Pose<Frame.Patient, Frame.Probe>(
                    Rotation.ofAxes(width, elevation, contact.inward()), contact.centre());
            double gap = gapMetres(pose, scene.screw());
            if (gap >= MIN_GAP) {
                ProbeView view = views.apply(pose.rotation());
                double start = view.windowStart(width, elevation);
                double share = view.targetShare(width, elevation, start);
                if (share >= MIN_SHARE) {
                    double error = planar
                            ? view.planeErrorMetres(width, elevation, start)
                            : view.errorMetres(width, elevation, start);
                    best = better(
                            best,
                            Optional.of(new Choice(
                                    new ProbePlacement(pose, start, scene.probe()), error, gap, share, i, k)));
                }
            }
        }
        return best;
    }

    private static Optional<Choice> better(Optional<Choice> a, Optional<Choice> b) {
        return a.isEmpty() || (b.isPresent() && b.get().cost() < a.get().cost()) ? b : a;
    }

    static double gapMetres(Pose<Frame.Patient, Frame.Probe> probe, ScrewAxis screw) {
        return ProbeSpec.DEFAULT.gapOnTheWayMetres(
                DrillSpec.DEFAULT,
                probe.inverse().times(new Pose<>(screw.patientFromScrew().rotation(), screw.tip())));
    }
}
