package org.sonodrill.operation.grade;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.shape.Vertebra;

/**
 * The planned vertebra, as its label has it.
 *
 * @param distance from the label's surface, on a coarse grid
 * @param surface points about a millimetre apart, in random order, so that the first few are a fair sample
 */
record Target(Case plan, DistanceField distance, List<Vec3> surface, Vec3 centre) {
    private static final double MARGIN_METRES = 0.008;
    private static final double SPACING_METRES = 0.001;

    static Target of(Case plan) {
        DistanceField distance =
                DistanceField.around(plan.labels(), plan.level().verseLabel(), MARGIN_METRES, SPACING_METRES);
        List<Vec3> surface = new ArrayList<>(Vertebra.surfaceOf(distance));
        Collections.shuffle(surface, new Random(0));
        Vec3 centre = surface.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / surface.size());
        return new Target(plan, distance, surface, centre);
    }

    /** Returns points at random, of those that the plan's CT shows and whose distance from the surface is in a range. */
    List<Vec3> strew(int count, double fromMetres, double toMetres) {
        var random = new SplittableRandom(count);
        Grid grid = distance.grid();
        return Stream.generate(() -> grid.pointAt(
                        random.nextDouble(grid.ni() - 1),
                        random.nextDouble(grid.nj() - 1),
                        random.nextDouble(grid.nk() - 1)))
                .limit(200L * count)
                .filter(point -> {
                    double metres = distance.at(point);
                    return metres >= fromMetres
                            && metres <= toMetres
                            && plan.ct().grid().contains(point);
                })
                .limit(count)
                .toList();
    }
}
