package org.sonodrill.planning.labels;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Locale;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * Tells labels that were resampled as if they were a picture. A true label steps from one value to another. A
 * resampled one passes through the values between, each of which then stands for a bone that is not there.
 */
@API(status = INTERNAL)
public final class Interpolation {
    /** A true map has a ramp only where a part one voxel thick happens to lie between a lower and a higher value. */
    static final double MAX_RAMP_SHARE = 0.5;

    private static final int MIN_STEPS = 200;
    private static final double SAMPLED_VOXELS = 2e6;

    private Interpolation() {}

    /** Returns the words that follow the name of a map that was interpolated, or none. */
    public static Optional<String> fault(Volume labels) {
        double share = rampShare(labels);
        return share <= MAX_RAMP_SHARE
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "was interpolated: %.0f %% of its edges pass through the values in between, so its bones are"
                                + " too thin and are wrapped in false labels. Resample the original with"
                                + " nearest-neighbour interpolation.",
                        100 * share));
    }

    /** Returns the share of steps in value that go on the same way at a next voxel, along the axis with most. */
    public static double rampShare(Volume labels) {
        Grid grid = labels.grid();
        int[] sizes = {grid.ni(), grid.nj(), grid.nk()};
        int[] strides = {1, grid.ni(), grid.ni() * grid.nj()};
        int skip = (int) Math.ceil(Math.sqrt(grid.voxelCount() / SAMPLED_VOXELS));
        double highest = 0;
        for (int axis = 0; axis < 3; axis++) {
            int u = (axis + 1) % 3;
            int v = (axis + 2) % 3;
            var tally = new Tally();
            for (int b = 0; b < sizes[v]; b += skip) {
                for (int a = 0; a < sizes[u]; a += skip) {
                    tally.addLine(labels, a * strides[u] + b * strides[v], strides[axis], sizes[axis]);
                }
            }
            highest = Math.max(highest, tally.steps < MIN_STEPS ? 0 : (double) tally.inRamps / tally.steps);
        }
        return highest;
    }

    private static final class Tally {
        int steps;
        int inRamps;

        void addLine(Volume labels, int first, int stride, int length) {
            double value = labels.at(first);
            int lastSign = 0;
            int run = 0;
            for (int n = 1; n < length; n++) {
                double next = labels.at(first + n * stride);
                int sign = (int) Math.signum(next - value);
                run = sign == 0 ? 0 : sign == lastSign ? run + 1 : 1;
                steps += Math.abs(sign);
                inRamps += run == 2 ? 2 : run > 2 ? 1 : 0;
                lastSign = sign;
                value = next;
            }
        }
    }
}
