package org.sonodrill.imaging;

import java.util.function.IntToDoubleFunction;
import org.sonodrill.geometry.Vec3;

/** One value for each voxel of a grid. Values keep their file's compact type, so a whole CT fits in memory. */
public final class Volume {
    private final Grid grid;
    private final IntToDoubleFunction values;

    /** Wraps storage that is read by {@link Grid#offset} and must not change afterwards. */
    public Volume(Grid grid, IntToDoubleFunction values) {
        this.grid = grid;
        this.values = values;
    }

    public static Volume ofUnsignedBytes(Grid grid, byte[] values) {
        return new Volume(grid, n -> values[n] & 0xff);
    }

    public static Volume of(Grid grid, short[] values) {
        return new Volume(grid, n -> values[n]);
    }

    public static Volume of(Grid grid, float[] values) {
        return new Volume(grid, n -> values[n]);
    }

    public Grid grid() {
        return grid;
    }

    public double at(int offset) {
        return values.applyAsDouble(offset);
    }

    public double at(int i, int j, int k) {
        return at(grid.offset(i, j, k));
    }

    /** Returns the value of the nearest voxel, or the given one outside the grid. For labels. */
    public double nearest(Vec3 point, double outside) {
        Vec3 index = grid.indexOf(point);
        long i = Math.round(index.x());
        long j = Math.round(index.y());
        long k = Math.round(index.z());
        boolean inside = i >= 0 && j >= 0 && k >= 0 && i < grid.ni() && j < grid.nj() && k < grid.nk();
        return inside ? at((int) i, (int) j, (int) k) : outside;
    }

    /** Interpolates trilinearly. Beyond the grid, the values on its faces continue. */
    public double interpolate(Vec3 point) {
        Vec3 index = grid.indexOf(point);
        double x = Math.max(0, Math.min(grid.ni() - 1, index.x()));
        double y = Math.max(0, Math.min(grid.nj() - 1, index.y()));
        double z = Math.max(0, Math.min(grid.nk() - 1, index.z()));
        int k = (int) z;
        return mix(inPlane(x, y, k), inPlane(x, y, Math.min(k + 1, grid.nk() - 1)), z - k);
    }

    private double inPlane(double x, double y, int k) {
        int i = (int) x;
        int j = (int) y;
        int i1 = Math.min(i + 1, grid.ni() - 1);
        int j1 = Math.min(j + 1, grid.nj() - 1);
        return mix(mix(at(i, j, k), at(i1, j, k), x - i), mix(at(i, j1, k), at(i1, j1, k), x - i), y - j);
    }

    private static double mix(double a, double b, double fraction) {
        return a + (b - a) * fraction;
    }
}
