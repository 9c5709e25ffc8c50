package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.Arrays;
import org.sonodrill.files.BadInputException;

/** The two kinds of VTK cell that make a surface. */
enum VtkCells {
    POLYGONS,
    STRIPS;

    /** Returns a count or an index, which VTK may store in any type. */
    static int whole(Path file, double value) {
        if (!(value >= 0 && value <= Integer.MAX_VALUE && value == Math.rint(value))) {
            throw new BadInputException(file, "has " + value + " where a count or an index belongs. Export it again.");
        }
        return (int) value;
    }

    /** Adds cells whose corners follow each other in one array, given where each cell ends. */
    void addAll(Path file, int[] ends, int[] corners, Polygons polygons) {
        int start = 0;
        for (int end : ends) {
            if (end < start || end > corners.length) {
                throw new BadInputException(file, "has cells whose offsets are out of order. Export it again.");
            }
            add(Arrays.copyOfRange(corners, start, end), polygons);
            start = end;
        }
        if (start != corners.length) {
            throw Payload.cutShort(file);
        }
    }

    void add(int[] corners, Polygons polygons) {
        if (this == POLYGONS) {
            polygons.addFace(corners);
            return;
        }
        // Every second triangle of a strip is listed backwards.
        for (int n = 2; n < corners.length; n++) {
            polygons.addFace(corners[n - 2 + n % 2], corners[n - 1 - n % 2], corners[n]);
        }
    }
}
