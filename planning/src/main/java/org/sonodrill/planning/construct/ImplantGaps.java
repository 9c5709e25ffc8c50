package org.sonodrill.planning.construct;

import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.labels.BoneNames;
import org.sonodrill.planning.screw.BoneCorridor;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.planning.shape.Mask;

/** Measures the room between an implant and the other bones, on their 0.5 iso-surface, and the other implants. */
final class ImplantGaps {
    /** Where the bone slopes, the thread is still partly outside it so far past the entry. */
    static final double PAST_ENTRY = 0.008;

    private static final double MAX_GAP = 0.005;
    private static final double STEP = 0.0005;

    private ImplantGaps() {}

    /** Says of a VerSe value whether its bone lies above another's. */
    static IntPredicate above(int label) {
        return value -> value != 0 && BoneNames.placeOf(value) < BoneNames.placeOf(label);
    }

    static Assessment.Gaps of(Volume labels, boolean aboveIsLabelled, Screw screw, Collection<Screw> others) {
        int label = screw.pedicle().level().verseLabel();
        double[] upper = toBone(new Mask(labels, above(label)), screw);
        double[] lower =
                toBone(new Mask(labels, above(label).negate().and(value -> value != 0 && value != label)), screw);
        return new Assessment.Gaps(
                Lengths.rounded(Math.min(upper[0], lower[0])),
                Lengths.rounded(Math.min(upper[1], lower[1])),
                Lengths.rounded(Math.min(upper[2], lower[2])),
                aboveIsLabelled ? Lengths.rounded(Math.min(upper[0], Math.min(upper[1], upper[2]))) : null,
                least(others.stream().map(other -> betweenThreads(screw, other)).toList()),
                least(others.stream().map(other -> betweenHeads(screw, other)).toList()));
    }

    /** Returns the gap from any part of an implant to the bones above its own. */
    static double toJointAbove(Volume labels, Screw screw) {
        double[] gaps = toBone(new Mask(labels, above(screw.pedicle().level().verseLabel())), screw);
        return Math.min(gaps[0], Math.min(gaps[1], gaps[2]));
    }

    /** Returns the gaps of shank, head and driver. The thread and the head also sweep all the way to their places. */
    private static double[] toBone(Mask bone, Screw screw) {
        Implant implant = screw.implant();
        ScrewAxis axis = screw.axis();
        double shank = Math.max(implant.diameterMm(), implant.shankDiameterMm()) / 2000;
        double head = implant.headDiameterMm() / 2000;
        double driver = implant.driverDiameterMm() / 2000;
        var way = new ScrewAxis(axis.pointAt(-BoneCorridor.APPROACH), axis.pointAt(PAST_ENTRY));
        double[] gaps = {MAX_GAP, MAX_GAP, MAX_GAP};
        Vec3 back = axis.direction().times(-1);
        for (Vec3 point : new Cortex(bone, way, Math.max(shank, Math.max(head, driver)) + MAX_GAP).points()) {
            Vec3 offset = point.minus(axis.entry());
            double before = offset.dot(back);
            double radial = offset.across(back).norm();
            gaps[0] = Math.min(gaps[0], toCylinder(-PAST_ENTRY - before, radial - shank));
            gaps[1] = Math.min(gaps[1], toCylinder(screw.headStartMetres() - before, radial - head));
            gaps[2] = Math.min(gaps[2], toCylinder(screw.headEndMetres() - before, radial - driver));
        }
        return gaps;
    }

    /** The signed distance to a cylinder with one flat end, from those to the plane of that end and to its side. */
    static double toCylinder(double beyondEnd, double beyondSide) {
        return beyondEnd > 0 && beyondSide > 0
                ? Math.sqrt(beyondEnd * beyondEnd + beyondSide * beyondSide)
                : Math.max(beyondEnd, beyondSide);
    }

    static double betweenThreads(Screw a, Screw b) {
        return distance(a.axis(), b.axis())
                - (a.implant().diameterMetres() + b.implant().diameterMetres()) / 2;
    }

    static double betweenHeads(Screw a, Screw b) {
        return distance(head(a), head(b))
                - (a.implant().headDiameterMm() + b.implant().headDiameterMm()) / 2000;
    }

    private static ScrewAxis head(Screw screw) {
        return new ScrewAxis(
                screw.axis().pointAt(-screw.headEndMetres()), screw.axis().pointAt(-screw.headStartMetres()));
    }

    private static double distance(ScrewAxis a, ScrewAxis b) {
        double least = Cortex.distance(a.tip(), b);
        for (int n = 0; n * STEP < a.lengthMetres(); n++) {
            least = Math.min(least, Cortex.distance(a.pointAt(n * STEP), b));
        }
        return least;
    }

    private static @Nullable Double least(List<Double> metres) {
        return metres.stream().min(Double::compare).map(Lengths::rounded).orElse(null);
    }
}
