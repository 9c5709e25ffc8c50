package org.sonodrill.study.grading;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Case;

/** Grades everything that a drill swept against the 0.5 iso-surface of the target vertebra's label. */
public final class Grader {
    /** Any drill stands partly outside the bone at its entry, so grading starts this far past it. */
    private static final double GRADED_FROM_METRES = EntryZone.LENGTH_METRES;

    private static final double PEDICLE_FROM_METRES = 0.012;
    private static final double PEDICLE_TO_METRES = 0.032;
    private static final double TIGHT_SPARE_METRES = 0.0005;
    /** A drill that ends further than this behind its deepest point was pulled back, not merely jostled. */
    private static final double WITHDRAWN_METRES = 0.001;

    /** The drill's axis at one instant. Depths are measured along the planned axis, from the planned entry. */
    private record Shaft(Vec3 tip, Vec3 direction, double depthMetres, double cosineToPlan) {
        static Shaft of(TruePose pose, ScrewAxis plan) {
            Vec3 tip = pose.patientFromDrill().origin();
            Vec3 direction = pose.patientFromDrill().rotate(Vec3.X);
            Vec3 planned = plan.direction();
            return new Shaft(tip, direction, tip.minus(plan.entry()).dot(planned), direction.dot(planned));
        }

        Vec3 atDepth(double metres) {
            // The floor keeps the point finite for a drill that lies across the plan.
            return tip.minus(direction.times((depthMetres - metres) / Math.max(0.2, cosineToPlan)));
        }
    }

    /** Measures how far an axis lay outside the true bone at worst, between two depths; negative if it stayed inside. */
    @API(status = API.Status.INTERNAL)
    public interface Cortex {
        /** Of everything that the drill's axis swept. */
        double outermostDrilled(double fromMetres, double toMetres);

        double outermostPlanned(double fromMetres, double toMetres);
    }

    private Grader() {}

    /** Grades a path, which is in order of time and holds at least one pose. */
    public static Grades grade(Case plan, List<TruePose> path) {
        return grade(plan, plan.labels(), path);
    }

    /** As the other {@code grade}, for a patient whose real vertebra is not the one that was planned on. */
    public static Grades grade(Case plan, Volume trueLabels, List<TruePose> path) {
        return grade(plan, path, (shafts, deepestMetres) -> cortexOf(plan, trueLabels, shafts, deepestMetres));
    }

    /** As the other {@code grade}, for a true bone that is not given as labels. */
    @API(status = API.Status.INTERNAL)
    public static Grades grade(Case plan, Cortex cortex, List<TruePose> path) {
        return grade(plan, path, (shafts, deepestMetres) -> cortex);
    }

    private static Cortex cortexOf(Case plan, Volume trueLabels, List<Shaft> shafts, double deepestMetres) {
        ScrewAxis screw = plan.screw();
        var wall = new Wall(
                trueLabels,
                plan.level().verseLabel(),
                between(shafts, GRADED_FROM_METRES, deepestMetres),
                new Stretch(screw.pointAt(GRADED_FROM_METRES), screw.pointAt(deepestMetres)));
        return new Cortex() {
            @Override
            public double outermostDrilled(double fromMetres, double toMetres) {
                return wall.outermost(between(shafts, fromMetres, toMetres));
            }

            @Override
            public double outermostPlanned(double fromMetres, double toMetres) {
                return wall.outermost(List.of(new Stretch(screw.pointAt(fromMetres), screw.pointAt(toMetres))));
            }
        };
    }

    private static Grades grade(Case plan, List<TruePose> path, BiFunction<List<Shaft>, Double, Cortex> cortexNear) {
        if (path.isEmpty()) {
            throw new IllegalArgumentException("a path needs at least one pose to be graded");
        }
        ScrewAxis screw = plan.screw();
        List<Shaft> shafts = path.stream().map(pose -> Shaft.of(pose, screw)).toList();
        Shaft deepest = shafts.stream()
                .max(Comparator.comparingDouble(Shaft::depthMetres))
                .orElseThrow();
        Shaft last = shafts.get(shafts.size() - 1);
        Shaft end = deepest.depthMetres - last.depthMetres > WITHDRAWN_METRES ? deepest : last;

        double radius = plan.drillDiameterMetres() / 2;
        Double breach = null;
        Double tightBreach = null;
        if (deepest.depthMetres >= GRADED_FROM_METRES) {
            Cortex cortex = cortexNear.apply(shafts, deepest.depthMetres);
            breach = cortex.outermostDrilled(GRADED_FROM_METRES, deepest.depthMetres) + radius;
            if (deepest.depthMetres >= PEDICLE_FROM_METRES) {
                double to = Math.min(PEDICLE_TO_METRES, deepest.depthMetres);
                tightBreach = cortex.outermostDrilled(PEDICLE_FROM_METRES, to)
                        - cortex.outermostPlanned(PEDICLE_FROM_METRES, to)
                        - TIGHT_SPARE_METRES;
            }
        }
        ScrewAxis drilled = hole(end, screw);
        return new Grades(
                breach == null ? null : Grade.ofBreach(breach),
                breach,
                tightBreach,
                deepest.depthMetres > screw.lengthMetres(),
                drilled,
                end.tip.minus(screw.tip()).across(screw.direction()).norm(),
                end.depthMetres - screw.lengthMetres(),
                end.direction.angleTo(screw.direction()),
                drilled == null ? 0 : Cylinders.intersectionOverUnion(screw, drilled, radius));
    }

    /** Returns the part of the axis that lay between two depths, for each instant at which there was one. */
    private static List<Stretch> between(List<Shaft> shafts, double fromMetres, double toMetres) {
        List<Stretch> stretches = new ArrayList<>();
        for (Shaft shaft : shafts) {
            if (shaft.depthMetres >= fromMetres) {
                stretches.add(
                        new Stretch(shaft.atDepth(fromMetres), shaft.atDepth(Math.min(toMetres, shaft.depthMetres))));
            }
        }
        return stretches;
    }

    private static @Nullable ScrewAxis hole(Shaft end, ScrewAxis plan) {
        double length = end.tip.minus(plan.entry()).dot(end.direction);
        return length > 1e-6 ? new ScrewAxis(end.tip.minus(end.direction.times(length)), end.tip) : null;
    }
}
