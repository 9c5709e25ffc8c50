package org.sonodrill.formats.scan;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** The direction of the sound in a stored array, by its axis: 0, 1, 2 for i, j, k. That cuts the array into images. */
@API(status = INTERNAL)
public record Beam(int axis, boolean reversed) {
    /** From a picture's first row to its last. */
    static final Beam DOWN = new Beam(1, false);

    private static final String AXES = "ijk";

    public static Beam parse(String text) {
        Matcher parts = Pattern.compile("([+-]?)([ijk])").matcher(text);
        if (!parts.matches()) {
            throw new BadInputException("--beam " + text + " is no direction. Give i, j, k, -i, -j or -k.");
        }
        return new Beam(AXES.indexOf(parts.group(2)), parts.group(1).equals("-"));
    }

    /** Returns the direction in which a volume darkens most. Zero is left out, since it fills what was never scanned. */
    static Beam darkening(Volume volume) {
        Grid grid = volume.grid();
        int[] sizes = sizes(grid);
        double[][] sums = new double[3][2];
        long[][] counts = new long[3][2];
        for (int n = 0; n < grid.voxelCount(); n++) {
            double value = volume.at(n);
            for (int axis = 0, rest = n; value > 0 && axis < 3; rest /= sizes[axis], axis++) {
                int half = 2 * (rest % sizes[axis]) / sizes[axis];
                sums[axis][half] += value;
                counts[axis][half]++;
            }
        }
        Beam best = DOWN;
        double steepest = 0;
        for (int axis = 0; axis < 3; axis++) {
            double fall = sums[axis][0] / (double) counts[axis][0] - sums[axis][1] / (double) counts[axis][1];
            if (Math.abs(fall) > steepest) {
                steepest = Math.abs(fall);
                best = new Beam(axis, fall < 0);
            }
        }
        return best;
    }

    static int[] sizes(Grid grid) {
        return new int[] {grid.ni(), grid.nj(), grid.nk()};
    }

    /** Returns the axis along an image's rows. */
    int across() {
        return axis == 0 ? 1 : 0;
    }

    /** Returns the axis from one image to the next. */
    public int through() {
        return axis == 2 ? 1 : 2;
    }

    @Override
    public String toString() {
        return (reversed ? "-" : "") + AXES.charAt(axis);
    }
}
