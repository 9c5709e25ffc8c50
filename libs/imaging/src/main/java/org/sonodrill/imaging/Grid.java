package org.sonodrill.imaging;

import org.sonodrill.geometry.Vec3;

/**
 * Where the voxels of a volume lie, in metres; for a patient, in RAS. The steps may be oblique, sheared or left-handed.
 * Index i runs fastest.
 *
 * @param origin the centre of voxel (0, 0, 0)
 */
public record Grid(int ni, int nj, int nk, Vec3 origin, Vec3 stepI, Vec3 stepJ, Vec3 stepK) {
    public Grid {
        if (ni < 1 || nj < 1 || nk < 1 || (double) ni * nj * nk > Integer.MAX_VALUE - 8) {
            throw new IllegalArgumentException("a grid cannot have " + ni + " x " + nj + " x " + nk + " voxels");
        }
        double volume = Math.abs(stepI.dot(stepJ.cross(stepK)));
        if (!(volume > 0 && Double.isFinite(volume) && origin.isFinite())) {
            throw new IllegalArgumentException("a grid needs a finite origin and three independent steps");
        }
    }

    /** Returns the axis-aligned grid of cubic voxels that starts at one corner and covers the other. */
    public static Grid covering(Vec3 low, Vec3 high, double spacingMetres) {
        Vec3 cells = high.minus(low).times(1 / spacingMetres);
        return new Grid(
                (int) Math.ceil(cells.x()) + 1,
                (int) Math.ceil(cells.y()) + 1,
                (int) Math.ceil(cells.z()) + 1,
                low,
                Vec3.X.times(spacingMetres),
                Vec3.Y.times(spacingMetres),
                Vec3.Z.times(spacingMetres));
    }

    public int voxelCount() {
        return ni * nj * nk;
    }

    public int offset(int i, int j, int k) {
        return i + ni * (j + nj * k);
    }

    public Vec3 pointAt(double i, double j, double k) {
        return origin.plus(stepI.times(i)).plus(stepJ.times(j)).plus(stepK.times(k));
    }

    /** Returns the continuous index (i, j, k) of a point. */
    public Vec3 indexOf(Vec3 point) {
        Vec3 d = point.minus(origin);
        Vec3 jk = stepJ.cross(stepK);
        return new Vec3(d.dot(jk), d.dot(stepK.cross(stepI)), d.dot(stepI.cross(stepJ))).times(1 / stepI.dot(jk));
    }

    /** Says whether a point lies within some voxel. */
    public boolean contains(Vec3 point) {
        Vec3 at = indexOf(point);
        return Math.min(at.x(), Math.min(at.y(), at.z())) >= -0.5
                && at.x() <= ni - 0.5
                && at.y() <= nj - 0.5
                && at.z() <= nk - 0.5;
    }
}
