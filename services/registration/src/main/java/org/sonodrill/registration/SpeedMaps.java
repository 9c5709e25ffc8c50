package org.sonodrill.registration;

import org.sonodrill.anatomy.Tissue;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.SpeedMap;

/** Reads the nominal speed of sound off a CT. */
final class SpeedMaps {
    /** Voxels that are partly air or bone would otherwise outvote their neighbours. */
    private static final double LOWEST_SOFT_HOUNSFIELD = -150;

    private static final double HIGHEST_SOFT_HOUNSFIELD = 100;

    private SpeedMaps() {}

    static SpeedMap of(Volume ct, Grid grid) {
        float[] sums = new float[grid.voxelCount()];
        float[] weights = new float[sums.length];
        boolean[] air = new boolean[sums.length];
        for (int k = 0, n = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++, n++) {
                    double hounsfield = ct.interpolate(grid.pointAt(i, j, k));
                    Tissue tissue = Tissue.ofHounsfield(hounsfield);
                    air[n] = tissue == Tissue.AIR;
                    weights[n] = air[n] || tissue == Tissue.BONE ? 1e-3f : 1;
                    sums[n] = weights[n]
                            * (float) Math.max(LOWEST_SOFT_HOUNSFIELD, Math.min(HIGHEST_SOFT_HOUNSFIELD, hounsfield));
                }
            }
        }
        // A CT's noise can exceed the gap between fat and muscle.
        blur(sums, grid);
        blur(weights, grid);
        SpeedMap.Builder map = SpeedMap.newBuilder().setGrid(Messages.message(grid));
        for (int n = 0; n < sums.length; n++) {
            Tissue tissue = air[n] ? Tissue.GEL : Tissue.ofHounsfield(sums[n] / weights[n]);
            map.addSpeedsMPerS((float) tissue.speedMetresPerSecond());
        }
        return map.build();
    }

    /** Sums each voxel with its two neighbours, twice along each axis. */
    private static void blur(float[] values, Grid grid) {
        int[] sizes = {grid.ni(), grid.nj(), grid.nk()};
        int[] strides = {1, grid.ni(), grid.ni() * grid.nj()};
        for (int pass = 0; pass < 6; pass++) {
            int stride = strides[pass % 3];
            int size = sizes[pass % 3];
            float[] before = values.clone();
            for (int n = 0; n < values.length; n++) {
                int index = n / stride % size;
                values[n] += (index > 0 ? before[n - stride] : 0) + (index < size - 1 ? before[n + stride] : 0);
            }
        }
    }
}
