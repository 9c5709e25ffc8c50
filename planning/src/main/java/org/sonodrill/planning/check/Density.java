package org.sonodrill.planning.check;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.BadInputException;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;

/** Checks that a CT reads as bone inside a label. */
final class Density {
    /** Even a porous vertebra, cortex included, is denser than muscle, and none is as dense as solid cortex. */
    private static final double MIN_BONE_HU = 70;

    private static final double MAX_BONE_HU = 1000;

    private Density() {}

    /** Catches a CT of another patient or in another frame, and one that is not in Hounsfield units. */
    static void check(Volume ct, Volume labels, Level level, List<String> warnings) {
        var grid = labels.grid();
        double mean = IntStream.range(0, grid.voxelCount())
                .filter(n -> labels.at(n) == level.verseLabel())
                .mapToDouble(n -> ct.nearest(Boxes.centreOf(grid, n), Double.NaN))
                .filter(Double::isFinite)
                .average()
                .orElse(Double.NaN);
        String reads = String.format(Locale.ROOT, "CT reads %.0f on average inside %s", mean, level);
        if (!(mean > MIN_BONE_HU)) {
            throw new BadInputException("the " + reads + ", which is not bone in Hounsfield units."
                    + " Give the CT on which the labels were drawn, or none.");
        }
        if (mean > MAX_BONE_HU) {
            warnings.add("The " + reads + ". Check that it is in Hounsfield units, and for metal or cement.");
        }
    }
}
