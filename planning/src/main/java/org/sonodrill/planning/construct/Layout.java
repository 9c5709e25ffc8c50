package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.ToDoubleFunction;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.planning.shape.Lengths;

/**
 * Lays out the axes of a construct: each in its widest corridor, then off the joint above, then in line for the rod,
 * and last apart from its fellow. A screw that cannot be drilled is left for the checks to refuse.
 */
final class Layout {
    /** A polyaxial head makes up for this much by tilting. */
    private static final double FREE_OFFSET = 0.002;

    /** A head that is 10 mm better placed is worth 0.6 mm of wall. */
    private static final double HEAD_COST = 0.06;

    private static final double IMPLANT_GAP = 0.001;

    final SortedMap<Pedicle, Screw> screws = new ConcurrentSkipListMap<>();
    final Map<Pedicle, String> refusals = new ConcurrentHashMap<>();

    private final Map<Pedicle, AxisPlanner> planners = new ConcurrentHashMap<>();
    private final Set<Pedicle> drillable = ConcurrentHashMap.newKeySet();
    private final PatientAnatomy anatomy;

    /**
     * @param plain those for which only the width counts, since a finer aim has failed
     * @param alone whether this is a lone screw, of which nobody has said that it is the top of a fusion
     */
    Layout(
            PatientAnatomy anatomy,
            PlanSettings settings,
            Catalogue sizes,
            List<Pedicle> pedicles,
            Set<Pedicle> plain,
            boolean alone) {
        this.anatomy = anatomy;
        boolean skids = settings.assumptions().budget().has(ErrorBudget.Source.BIT);
        TwoAtATime.forEach(pedicles, pedicle -> {
            var planner = new AxisPlanner(anatomy.at(pedicle.level()), pedicle, sizes, settings.drillDiameterMetres());
            planners.put(pedicle, planner);
            Optional<Screw> widest = planner.widest(skids && !plain.contains(pedicle));
            if (widest.isEmpty()) {
                refusals.put(
                        pedicle,
                        "no straight path through the " + pedicle.side() + " pedicle of " + pedicle.level()
                                + " stays in bone");
                return;
            }
            screws.put(pedicle, plain.contains(pedicle) ? widest.get() : planner.lengthened(widest.get()));
            if (planner.isDrillable(widest.get())) {
                drillable.add(pedicle);
            }
        });
        for (Level level : pedicles.stream().map(Pedicle::level).distinct().toList()) {
            List<Screw> construct = construct();
            TwoAtATime.forEach(
                    construct.stream()
                            .filter(screw -> screw.pedicle().level() == level)
                            .toList(),
                    screw -> mindJointAbove(screw, construct, plain.contains(screw.pedicle()), alone));
        }
        TwoAtATime.forEach(List.of(Side.values()), side -> lineUp(side, plain));
        keepApart();
    }

    boolean isDrillable(Pedicle pedicle) {
        return drillable.contains(pedicle);
    }

    /** Returns the screws that leave the drill a wall. */
    List<Screw> construct() {
        return screws.values().stream()
                .filter(screw -> drillable.contains(screw.pedicle()))
                .toList();
    }

    private void mindJointAbove(Screw screw, List<Screw> construct, boolean plain, boolean alone) {
        Pedicle pedicle = screw.pedicle();
        if (alone || !ScrewAssessor.isAtTop(pedicle, construct)) {
            screws.put(pedicle, plain ? screw : planner(screw).easedOffJointAbove(screw, alone));
            return;
        }
        Optional<Screw> sparing = planner(screw).sparingJointAbove(screw);
        if (sparing.isPresent()) {
            screws.put(pedicle, sparing.get());
            return;
        }
        screws.remove(pedicle);
        double gap = ImplantGaps.toJointAbove(anatomy.at(pedicle.level()).labels(), screw);
        refusals.put(
                pedicle,
                "it is the top of the construct, and no screw through its pedicle spares the facet joint above, even"
                        + " 10 mm proud: on the widest path the implant "
                        + (gap < 0 ? "cuts " + Lengths.mm(-gap) + " into" : "touches")
                        + " it. Start the construct at another level, or give a --catalogue with smaller heads");
    }

    private void lineUp(Side side, Set<Pedicle> plain) {
        List<Screw> row = new ArrayList<>(construct().stream()
                .filter(screw -> screw.pedicle().side() == side)
                .toList());
        for (int n = 1; n < row.size(); n++) {
            Screw screw = row.get(n);
            ToDoubleFunction<Screw> misfit =
                    misfit(row.get(n - 1), row.stream().skip(n + 1).findFirst());
            if (misfit.applyAsDouble(screw) > IMPLANT_GAP && !plain.contains(screw.pedicle())) {
                row.set(n, planner(screw).withHeadMoved(screw, misfit, HEAD_COST));
                screws.put(screw.pedicle(), row.get(n));
            }
        }
    }

    /** Adds up how far a head lies to the side of the rod between its neighbours, and how far it overlaps theirs. */
    private static ToDoubleFunction<Screw> misfit(Screw above, Optional<Screw> below) {
        ToDoubleFunction<Screw> toAbove = screw -> Math.max(0, IMPLANT_GAP - ImplantGaps.betweenHeads(screw, above));
        if (below.isEmpty()) {
            return toAbove;
        }
        Vec3 upper = above.headCentre();
        Vec3 right = Rod.rightOf(upper, below.get().headCentre());
        return screw -> toAbove.applyAsDouble(screw)
                + Math.max(0, IMPLANT_GAP - ImplantGaps.betweenHeads(screw, below.get()))
                + Math.max(0, Math.abs(screw.headCentre().minus(upper).dot(right)) - FREE_OFFSET);
    }

    /** Of two screws that meet in a body, shortens the one whose tip is nearer the midline. */
    private void keepApart() {
        for (Screw first : construct()) {
            var fellow = new Pedicle(first.pedicle().level(), Side.RIGHT);
            if (first.pedicle().side() == Side.RIGHT || !drillable.contains(fellow) || !screws.containsKey(fellow)) {
                continue;
            }
            List<Screw> pair = new ArrayList<>(List.of(first, Objects.requireNonNull(screws.get(fellow))));
            while (ImplantGaps.betweenThreads(pair.get(0), pair.get(1)) < IMPLANT_GAP) {
                int inner = tipFromMidline(pair.get(0)) < tipFromMidline(pair.get(1)) ? 0 : 1;
                Optional<Screw> shorter = planner(pair.get(inner)).shortened(pair.get(inner));
                if (shorter.isEmpty()) {
                    break;
                }
                pair.set(inner, shorter.get());
            }
            pair.forEach(screw -> screws.put(screw.pedicle(), screw));
        }
    }

    private double tipFromMidline(Screw screw) {
        return planner(screw).fromMidline(screw.axis().tip());
    }

    private AxisPlanner planner(Screw screw) {
        return Objects.requireNonNull(planners.get(screw.pedicle()));
    }
}
