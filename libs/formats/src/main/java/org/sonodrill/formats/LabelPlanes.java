package org.sonodrill.formats;

import static org.sonodrill.formats.DicomImage.TOLERANCE_MM;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/**
 * The planes on which a SEG or an RTSTRUCT has drawn, and the even grid that they fill. Both formats leave out empty
 * planes, so a gap is empty, unless it is a step of an unevenly spaced scan. Positions are in LPS millimetres.
 */
final class LabelPlanes {
    /** No CT of a spine has slices further apart. */
    private static final double MAX_STEP_MM = 5 + TOLERANCE_MM;

    private static final int MAX_PLANES = 10_000;

    private final Path file;
    private final Vec3 normal;
    private final Vec3 firstOrigin;
    private final double[] heights;
    private final double stepMm;

    /** From plane to plane, for each millimetre of height. */
    private final Vec3 rise;

    /**
     * @param origins where each drawing's first pixel lies, in any order and with repeats
     * @param statedStepMm the file's own word for the distance between slices, or NaN
     */
    LabelPlanes(Path file, List<Vec3> origins, Vec3 normal, double statedStepMm) {
        this.file = file;
        this.normal = normal;
        List<Vec3> distinct = new ArrayList<>();
        origins.stream().sorted(Comparator.comparingDouble(normal::dot)).forEach(origin -> {
            if (distinct.isEmpty()
                    || origin.minus(distinct.get(distinct.size() - 1)).dot(normal) > TOLERANCE_MM / 2) {
                distinct.add(origin);
            }
        });
        firstOrigin = distinct.get(0);
        heights = distinct.stream().mapToDouble(this::heightOf).toArray();
        int last = heights.length - 1;
        rise = last == 0 ? normal : distinct.get(last).minus(firstOrigin).times(1 / heights[last]);
        if (origins.stream()
                .anyMatch(origin -> origin.distanceTo(firstOrigin.plus(rise.times(heightOf(origin)))) > TOLERANCE_MM)) {
            throw new BadInputException(file, "has frames that are not on one line." + DicomImage.CONVERT);
        }
        stepMm = step(statedStepMm);
    }

    /** Returns the stated step if the planes keep to it, and otherwise their own smallest. */
    private double step(double stated) {
        int last = heights.length - 1;
        boolean fits = stated > TOLERANCE_MM
                && stated <= MAX_STEP_MM
                && Arrays.stream(heights).allMatch(h -> Math.abs(Math.IEEEremainder(h, stated)) <= TOLERANCE_MM);
        if (last == 0) {
            return fits ? stated : 1;
        }
        double[] gaps = IntStream.range(0, last).mapToDouble(this::gap).sorted().toArray();
        // Rounded positions make single gaps too short or long, so steps are counted gap by gap.
        double rough = fits ? stated : gaps[last / 10];
        return heights[last]
                / Math.max(
                        1,
                        Arrays.stream(gaps).map(gap -> Math.rint(gap / rough)).sum());
    }

    private double heightOf(Vec3 point) {
        return point.minus(firstOrigin).dot(normal);
    }

    /** Returns the number of the drawn plane that is nearest to a point. */
    int planeOf(Vec3 point) {
        return nearest(heightOf(point));
    }

    private int nearest(double height) {
        int found = Arrays.binarySearch(heights, height);
        int above = Math.min(heights.length - 1, found < 0 ? -found - 1 : found);
        return above > 0 && height - heights[above - 1] < heights[above] - height ? above - 1 : above;
    }

    private double gap(int below) {
        return heights[below + 1] - heights[below];
    }

    /** Says whether the gap above a plane is a step of the scan: short, or as long as a gap beside it. */
    private boolean isStep(int below) {
        return gap(below) < 1.5 * stepMm
                || (gap(below) <= MAX_STEP_MM
                        && IntStream.of(below - 1, below + 1)
                                .filter(other -> other >= 0 && other < heights.length - 1)
                                .anyMatch(other -> Math.abs(gap(other) - gap(below)) <= 2 * TOLERANCE_MM));
    }

    boolean isUneven() {
        return IntStream.range(0, heights.length - 1)
                .anyMatch(below -> isStep(below) && Math.abs(gap(below) - stepMm) > 2 * TOLERANCE_MM);
    }

    /**
     * Returns the grid, in RAS metres. It has an empty plane at either end, unless the CT ends there: a label at the
     * grid's edge means that the scan cuts the bone.
     */
    Grid grid(int columns, int rows, Vec3 stepI, Vec3 stepJ, Optional<Grid> ct) {
        double top = heights[heights.length - 1];
        Vec3 middle = firstOrigin.plus(stepI.times((columns - 1) / 2.0)).plus(stepJ.times((rows - 1) / 2.0));
        int before = isBeyond(ct, middle, middle.minus(rise.times(stepMm))) ? 0 : 1;
        int after = isBeyond(ct, middle.plus(rise.times(top)), middle.plus(rise.times(top + stepMm))) ? 0 : 1;
        long[] sizes = {columns, rows, Math.round(top / stepMm) + 1 + before + after};
        if (sizes[2] > MAX_PLANES) {
            throw new BadInputException(file, "spans over the limit of 10000 slices. Export the vertebrae alone.");
        }
        Voxels.count(file, sizes);
        return Placement.of(firstOrigin.minus(rise.times(before * stepMm)), stepI, stepJ, rise.times(stepMm))
                .scaled(Lengths.MILLIMETRE)
                .mapped(CoordinateSystem.LPS::toRas)
                .grid(file, sizes);
    }

    private static boolean isBeyond(Optional<Grid> ct, Vec3 lastDrawn, Vec3 next) {
        return ct.filter(grid -> holds(grid, lastDrawn) && !holds(grid, next)).isPresent();
    }

    private static boolean holds(Grid grid, Vec3 lpsMm) {
        Vec3 index = grid.indexOf(CoordinateSystem.LPS.toRas(lpsMm.times(Lengths.MILLIMETRE)));
        return Math.abs(index.x() - (grid.ni() - 1) / 2.0) < grid.ni() / 2.0
                && Math.abs(index.y() - (grid.nj() - 1) / 2.0) < grid.nj() / 2.0
                && Math.abs(index.z() - (grid.nk() - 1) / 2.0) < grid.nk() / 2.0;
    }

    /** Returns, for each plane of the grid, the drawn plane that fills it, or -1. */
    int[] sources(Grid grid) {
        return IntStream.range(0, grid.nk())
                .map(k -> {
                    double height = heightOf(toLpsMm(grid.pointAt(0, 0, k)));
                    int plane = nearest(height);
                    int below = height < heights[plane] ? plane - 1 : plane;
                    boolean inStep = below >= 0 && below < heights.length - 1 && isStep(below);
                    return inStep || Math.abs(height - heights[plane]) <= stepMm / 2 ? plane : -1;
                })
                .toArray();
    }

    /** LPS and RAS are each other's mirror, so one map serves both ways. */
    static Vec3 toLpsMm(Vec3 rasMetres) {
        return CoordinateSystem.LPS.toRas(rasMetres).times(1 / Lengths.MILLIMETRE);
    }
}
