package org.sonodrill.simulator.patient;

import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Bone as a share from 0 to 1 in a byte for each voxel, which places a surface to a fiftieth of a voxel. */
public final class Shares {
    /** The byte that stands for 1. A power of two, so that scaling by it rounds nothing. */
    public static final int FULL = 64;

    /** The share falls from ½ to 0 over so many voxels: enough for interpolation to find the surface again. */
    static final double RAMP_VOXELS = 1.2;

    private static final int SUBDIVISIONS = 3;

    private Shares() {}

    public static byte of(double share) {
        return share <= 0 ? 0 : share >= 1 ? FULL : (byte) (FULL * share + 0.5);
    }

    static Volume volume(Grid grid, byte[] shares) {
        return new Volume(grid, n -> shares[n] / (double) FULL);
    }

    /** Returns a label map with the same surface, on voxels a third the size. Each is worked out when it is read. */
    static Volume asLabels(Volume shares, int label) {
        Grid coarse = shares.grid();
        int ni = SUBDIVISIONS * coarse.ni();
        int nj = SUBDIVISIONS * coarse.nj();
        double step = 1.0 / SUBDIVISIONS;
        var fine = new Grid(
                ni,
                nj,
                SUBDIVISIONS * coarse.nk(),
                coarse.pointAt(-step, -step, -step),
                coarse.stepI().times(step),
                coarse.stepJ().times(step),
                coarse.stepK().times(step));
        return new Volume(fine, n -> {
            int row = n / ni;
            int i = n - row * ni;
            int k = row / nj;
            int j = row - k * nj;
            double nearest = shares.at(i / SUBDIVISIONS, j / SUBDIVISIONS, k / SUBDIVISIONS);
            double share = nearest == 0 || nearest == 1 ? nearest : shares.interpolate(fine.pointAt(i, j, k));
            return share > 0.5 ? label : 0;
        });
    }
}
