package org.sonodrill.formats;

import java.util.List;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * Fills a closed surface by its winding number along each column of voxels. Corners are snapped to a fine lattice, so
 * that the arithmetic is exact and a column that meets an edge or a corner crosses the surface just once there.
 */
final class Voxeliser {
    private static final int LATTICE = 4096;

    private record Corner(long x, long y, double k) {}

    private Voxeliser() {}

    static Volume fill(List<Vec3> points, int[] corners, Grid grid) {
        List<Corner> snapped = points.stream()
                .map(grid::indexOf)
                .map(at -> new Corner(Math.round(at.x() * LATTICE), Math.round(at.y() * LATTICE), at.z()))
                .toList();
        byte[] winding = new byte[grid.voxelCount()];
        for (int at = 0; at < corners.length; at += 3) {
            cross(snapped.get(corners[at]), snapped.get(corners[at + 1]), snapped.get(corners[at + 2]), grid, winding);
        }
        int slice = grid.ni() * grid.nj();
        for (int n = slice; n < winding.length; n++) {
            winding[n] += winding[n - slice];
        }
        return new Volume(grid, n -> winding[n] == 0 ? 0 : 1);
    }

    /** Notes the triangle in the first voxel beyond it, in each column that passes through it. */
    private static void cross(Corner a, Corner b, Corner c, Grid grid, byte[] winding) {
        long firstI = Math.max(0, Math.min(a.x, Math.min(b.x, c.x)) / LATTICE);
        long lastI = Math.min(grid.ni() - 1L, Math.max(a.x, Math.max(b.x, c.x)) / LATTICE);
        long firstJ = Math.max(0, Math.min(a.y, Math.min(b.y, c.y)) / LATTICE);
        long lastJ = Math.min(grid.nj() - 1L, Math.max(a.y, Math.max(b.y, c.y)) / LATTICE);
        for (long j = firstJ; j <= lastJ; j++) {
            for (long i = firstI; i <= lastI; i++) {
                long weightA = area(b, c, i, j);
                long weightB = area(c, a, i, j);
                long weightC = area(a, b, i, j);
                int side = side(weightA, b, c);
                if (side != 0 && side == side(weightB, c, a) && side == side(weightC, a, b)) {
                    double k = ((double) weightA * a.k + (double) weightB * b.k + (double) weightC * c.k)
                            / (double) (weightA + weightB + weightC);
                    if (k <= grid.nk() - 1) {
                        winding[grid.offset((int) i, (int) j, (int) Math.max(0, Math.ceil(k)))] += (byte) side;
                    }
                }
            }
        }
    }

    private static long area(Corner from, Corner to, long i, long j) {
        return (to.x - from.x) * (j * LATTICE - from.y) - (to.y - from.y) * (i * LATTICE - from.x);
    }

    /** On the edge itself, the column is taken as moved by (ε, ε²). */
    private static int side(long area, Corner from, Corner to) {
        return Long.signum(area != 0 ? area : from.y != to.y ? from.y - to.y : to.x - from.x);
    }
}
