package org.sonodrill.planning.shape;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.function.IntPredicate;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Some labels as a trilinearly interpolated mask. What lies outside the label map is not bone. */
@API(status = INTERNAL)
public record Mask(Volume labels, IntPredicate isBone) {
    private static final double STEP = 0.0005;

    public static Mask of(Volume labels, int label) {
        return new Mask(labels, value -> value == label);
    }

    /** Says whether a point lies within the 0.5 iso-surface. */
    public boolean contains(Vec3 point) {
        Vec3 at = labels.grid().indexOf(point);
        int i = (int) Math.floor(at.x());
        int j = (int) Math.floor(at.y());
        int k = (int) Math.floor(at.z());
        int corners = corners(i, j, k);
        return corners != 0 && share(corners, new double[] {at.x() - i, at.y() - j, at.z() - k}) > 0.5;
    }

    /**
     * Returns how far along a line bone first starts between two distances, or NaN. A speck under a millimetre thick is
     * passed over: a drill would not notice it.
     */
    public double firstBone(Vec3 origin, Vec3 direction, double from, double to) {
        int run = 0;
        for (int n = 0; from + n * STEP < to; n++) {
            run = contains(origin.plus(direction.times(from + n * STEP))) ? run + 1 : 0;
            if (run == 3) {
                double along = from + (n - 2.5) * STEP;
                for (double step = STEP / 4; step > 2e-6; step /= 2) {
                    along += contains(origin.plus(direction.times(along))) ? -step : step;
                }
                return along;
            }
        }
        return Double.NaN;
    }

    /** Returns one bit for each of the eight voxels about a cell. */
    int corners(int i, int j, int k) {
        Grid grid = labels.grid();
        int bits = 0;
        for (int n = 0; n < 8; n++) {
            int a = i + (n & 1);
            int b = j + ((n >> 1) & 1);
            int c = k + (n >> 2);
            boolean inImage = a >= 0 && b >= 0 && c >= 0 && a < grid.ni() && b < grid.nj() && c < grid.nk();
            if (inImage && isBone.test((int) labels.at(a, b, c))) {
                bits |= 1 << n;
            }
        }
        return bits;
    }

    static double share(int corners, double[] at) {
        double sum = 0;
        for (int n = 0; n < 8; n++) {
            if (((corners >> n) & 1) == 1) {
                sum += ((n & 1) == 0 ? 1 - at[0] : at[0])
                        * ((n & 2) == 0 ? 1 - at[1] : at[1])
                        * ((n & 4) == 0 ? 1 - at[2] : at[2]);
            }
        }
        return sum;
    }
}
