package org.sonodrill.imaging;

import java.util.Optional;
import java.util.function.IntPredicate;
import org.sonodrill.geometry.Vec3;

/** A block of voxel indices, both ends included. It may be empty, and may reach beyond its grid. */
public record VoxelBox(int i0, int j0, int k0, int i1, int j1, int k1) {
    private static final VoxelBox EMPTY = new VoxelBox(1 << 29, 1 << 29, 1 << 29, -1 << 29, -1 << 29, -1 << 29);

    /** Returns the smallest box that holds every voxel with such a label, if there is one. */
    public static Optional<VoxelBox> around(Volume labels, IntPredicate wanted) {
        Grid grid = labels.grid();
        VoxelBox box = EMPTY;
        int offset = 0;
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    if (wanted.test((int) Math.round(labels.at(offset++)))) {
                        box = box.including(i, j, k);
                    }
                }
            }
        }
        return box.ni() > 0 ? Optional.of(box) : Optional.empty();
    }

    /** Returns the indices of one grid that cover all voxel centres of another. */
    public static VoxelBox covering(Grid grid, Grid other) {
        VoxelBox box = EMPTY;
        for (Vec3 corner : new VoxelBox(0, 0, 0, other.ni() - 1, other.nj() - 1, other.nk() - 1).corners(other)) {
            Vec3 at = grid.indexOf(corner);
            box = box.including((int) Math.floor(at.x()), (int) Math.floor(at.y()), (int) Math.floor(at.z()))
                    .including((int) Math.ceil(at.x()), (int) Math.ceil(at.y()), (int) Math.ceil(at.z()));
        }
        return box;
    }

    public int ni() {
        return Math.max(0, i1 - i0 + 1);
    }

    public int nj() {
        return Math.max(0, j1 - j0 + 1);
    }

    public int nk() {
        return Math.max(0, k1 - k0 + 1);
    }

    public boolean isEmpty() {
        return ni() == 0 || nj() == 0 || nk() == 0;
    }

    public VoxelBox including(int i, int j, int k) {
        if (i >= i0 && i <= i1 && j >= j0 && j <= j1 && k >= k0 && k <= k1) {
            return this;
        }
        return new VoxelBox(
                Math.min(i0, i), Math.min(j0, j), Math.min(k0, k), Math.max(i1, i), Math.max(j1, j), Math.max(k1, k));
    }

    public VoxelBox grownBy(int voxels) {
        return new VoxelBox(i0 - voxels, j0 - voxels, k0 - voxels, i1 + voxels, j1 + voxels, k1 + voxels);
    }

    /** Returns the part that lies in the grid, or at most that many voxels outside it. */
    public VoxelBox within(Grid grid, int border) {
        return new VoxelBox(
                Math.max(i0, -border),
                Math.max(j0, -border),
                Math.max(k0, -border),
                Math.min(i1, grid.ni() - 1 + border),
                Math.min(j1, grid.nj() - 1 + border),
                Math.min(k1, grid.nk() - 1 + border));
    }

    /** Returns these voxels of a grid as a grid of their own. */
    public Grid of(Grid grid) {
        return new Grid(ni(), nj(), nk(), grid.pointAt(i0, j0, k0), grid.stepI(), grid.stepJ(), grid.stepK());
    }

    /** Returns the centres of the eight corner voxels. */
    public Vec3[] corners(Grid grid) {
        Vec3[] corners = new Vec3[8];
        for (int n = 0; n < 8; n++) {
            corners[n] = grid.pointAt((n & 1) == 0 ? i0 : i1, (n & 2) == 0 ? j0 : j1, (n & 4) == 0 ? k0 : k1);
        }
        return corners;
    }
}
