package org.sonodrill.planning.shape;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;

/** The parts of a volume that lie near some points. */
@API(status = INTERNAL)
public final class Boxes {
    private Boxes() {}

    /** Returns the indices that cover a ball about each point. They may reach beyond the grid. */
    public static VoxelBox around(Grid grid, List<Vec3> points, double radiusMetres) {
        Vec3 radius = new Vec3(radiusMetres, radiusMetres, radiusMetres);
        return points.stream()
                .map(point -> VoxelBox.covering(
                        grid, Grid.covering(point.minus(radius), point.plus(radius), radiusMetres / 8)))
                .reduce(Boxes::union)
                .orElseThrow();
    }

    public static VoxelBox union(VoxelBox a, VoxelBox b) {
        return a.including(b.i0(), b.j0(), b.k0()).including(b.i1(), b.j1(), b.k1());
    }

    public static double voxelCubicMetres(Grid grid) {
        return Math.abs(grid.stepI().dot(grid.stepJ().cross(grid.stepK())));
    }

    public static double coarsestStep(Grid grid) {
        return Math.max(
                grid.stepI().norm(), Math.max(grid.stepJ().norm(), grid.stepK().norm()));
    }

    /** Returns the centre of the voxel at an offset. */
    public static Vec3 centreOf(Grid grid, int offset) {
        int row = offset / grid.ni();
        int slice = row / grid.nj();
        return grid.pointAt(offset % grid.ni(), row % grid.nj(), slice);
    }

    /** Copies part of a CT, in whole Hounsfield units, so that the rest can be freed. */
    public static Volume copyOfCt(Volume ct, VoxelBox box) {
        Grid grid = box.of(ct.grid());
        short[] values = new short[grid.voxelCount()];
        int offset = 0;
        for (int k = box.k0(); k <= box.k1(); k++) {
            for (int j = box.j0(); j <= box.j1(); j++) {
                for (int i = box.i0(); i <= box.i1(); i++) {
                    values[offset++] =
                            (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.round(ct.at(i, j, k))));
                }
            }
        }
        return Volume.of(grid, values);
    }
}
