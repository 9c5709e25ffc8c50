package org.sonodrill.registration;

import org.apiguardian.api.API;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.SpeedMap;

/** Reads the nominal speed of sound off a CT, or takes a phantom's. */
@API(status = API.Status.INTERNAL)
public final class SpeedMaps {
    /** The speeds that registration accepts. */
    public static final double MIN_METRES_PER_SECOND = 1300;

    public static final double MAX_METRES_PER_SECOND = 1800;

    /** Voxels that are partly air or bone would otherwise outvote their neighbours. */
    private static final double MIN_SOFT_HOUNSFIELD = -150;

    private static final double MAX_SOFT_HOUNSFIELD = 100;

    /** Over this range a voxel is part fat and part muscle. A step would move every boundary to a voxel's face. */
    private static final double MIXED_HOUNSFIELD = 20;

    private SpeedMaps() {}

    static SpeedMap of(Volume ct, Volume labels, Grid grid) {
        float[] sums = new float[grid.voxelCount()];
        float[] weights = new float[sums.length];
        boolean[] air = new boolean[sums.length];
        for (int k = 0, n = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++, n++) {
                    Vec3 point = grid.pointAt(i, j, k);
                    double hounsfield = ct.interpolate(point);
                    Tissue tissue = Tissue.ofHounsfield(hounsfield);
                    air[n] = tissue == Tissue.AIR;
                    // A CT blurs bone into the fat beside it, which would pass for muscle all down a steep wall.
                    boolean nearBone = tissue == Tissue.BONE || labels.interpolate(point) > 0;
                    weights[n] = air[n] || nearBone ? 1e-3f : 1;
                    sums[n] = weights[n]
                            * (float) Math.max(MIN_SOFT_HOUNSFIELD, Math.min(MAX_SOFT_HOUNSFIELD, hounsfield));
                }
            }
        }
        // A CT's noise can exceed the gap between fat and muscle.
        blur(sums, grid);
        blur(weights, grid);
        SpeedMap.Builder map = SpeedMap.newBuilder().setGrid(Messages.message(grid));
        for (int n = 0; n < sums.length; n++) {
            map.addSpeedsMPerS((float) (air[n] ? Tissue.GEL.speedMetresPerSecond() : speed(sums[n] / weights[n])));
        }
        return map.build();
    }

    /** Returns a set-up in which all that is not bone has one speed, whatever the CT shows. */
    public static RegistrationSetup withOneSpeed(RegistrationSetup setup, double metresPerSecond) {
        // Beyond a map, the values on its faces continue.
        var anywhere = new Grid(1, 1, 1, Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.Z);
        return setup.toBuilder()
                .setSpeedMap(SpeedMap.newBuilder()
                        .setGrid(Messages.message(anywhere))
                        .addSpeedsMPerS((float) metresPerSecond)
                        .setSkinless(true))
                .build();
    }

    private static double speed(double hounsfield) {
        double lean = 0.5 + (hounsfield - Tissue.FAT_TO_MUSCLE_HOUNSFIELD) / MIXED_HOUNSFIELD;
        double inFat = Tissue.FAT.speedMetresPerSecond();
        return inFat + Math.max(0, Math.min(1, lean)) * (Tissue.MUSCLE.speedMetresPerSecond() - inFat);
    }

    /** Sums each voxel with its two neighbours, twice along each axis. */
    private static void blur(float[] values, Grid grid) {
        int[] sizes = {grid.ni(), grid.nj(), grid.nk()};
        int[] strides = {1, grid.ni(), grid.ni() * grid.nj()};
        for (int pass = 0; pass < 6; pass++) {
            int stride = strides[pass % 3];
            int size = sizes[pass % 3];
            float[] before = values.clone();
            for (int first = 0; first < values.length; first += stride * size) {
                addNeighbours(before, values, first, first + stride * size, stride);
            }
        }
    }

    private static void addNeighbours(float[] before, float[] values, int first, int end, int stride) {
        for (int n = first; n < end; n++) {
            values[n] += (n - stride >= first ? before[n - stride] : 0) + (n + stride < end ? before[n + stride] : 0);
        }
    }
}
