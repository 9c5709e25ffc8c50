package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/**
 * Where a header puts its voxels, not yet checked.
 *
 * @param doubt why this may not be the patient's true left and right, worded to follow the file's name
 */
record Placement(Vec3 origin, Vec3 stepI, Vec3 stepJ, Vec3 stepK, Optional<String> doubt) {
    static Placement of(Vec3 origin, Vec3 stepI, Vec3 stepJ, Vec3 stepK) {
        return new Placement(origin, stepI, stepJ, stepK, Optional.empty());
    }

    Placement doubted(String reason) {
        return new Placement(origin, stepI, stepJ, stepK, doubt.or(() -> Optional.of(reason)));
    }

    Placement mapped(UnaryOperator<Vec3> linear) {
        return new Placement(
                linear.apply(origin), linear.apply(stepI), linear.apply(stepJ), linear.apply(stepK), doubt);
    }

    Placement scaled(double factor) {
        return mapped(v -> v.times(factor));
    }

    double handedness() {
        return Math.signum(stepI.dot(stepJ.cross(stepK)));
    }

    /** Returns how far apart the two placements put any corner of an image. */
    double greatestDistanceTo(Placement other, long[] sizes) {
        Vec3[] gaps = {stepI.minus(other.stepI), stepJ.minus(other.stepJ), stepK.minus(other.stepK)};
        double greatest = 0;
        for (int corner = 0; corner < 8; corner++) {
            Vec3 gap = origin.minus(other.origin);
            for (int axis = 0; axis < Math.min(3, sizes.length); axis++) {
                gap = gap.plus(gaps[axis].times((corner >> axis & 1) * (sizes[axis] - 1.0)));
            }
            greatest = Math.max(greatest, gap.norm());
        }
        return greatest;
    }

    /** Returns the grid of the first three sizes, which {@link Voxels#count} has passed. Absent ones are 1. */
    Grid grid(Path file, long... sizes) {
        int[] n = {1, 1, 1};
        for (int axis = 0; axis < Math.min(3, sizes.length); axis++) {
            n[axis] = (int) sizes[axis];
        }
        try {
            return new Grid(n[0], n[1], n[2], origin, stepI, stepJ, stepK);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(
                    file, "has a voxel size, direction or origin that is zero or not a number. Export it again.", e);
        }
    }
}
