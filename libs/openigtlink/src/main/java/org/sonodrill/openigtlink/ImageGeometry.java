package org.sonodrill.openigtlink;

import org.sonodrill.geometry.Vec3;

/**
 * Where a whole volume lies, in metres. A step leads from one voxel to the next, so it includes the spacing.
 *
 * @param centre of the whole volume, as the protocol places it
 * @param lps the sender's flag, not applied to the vectors: PlusServer says RAS whatever the frame
 */
public record ImageGeometry(Index size, Vec3 centre, Vec3 stepI, Vec3 stepJ, Vec3 stepK, boolean lps) {
    static ImageGeometry fromOrigin(Index size, Vec3 origin, Vec3 stepI, Vec3 stepJ, Vec3 stepK) {
        return new ImageGeometry(size, origin.plus(half(size, stepI, stepJ, stepK)), stepI, stepJ, stepK, false);
    }

    /** Returns the centre of voxel (0, 0, 0). */
    public Vec3 origin() {
        return centre.minus(half(size, stepI, stepJ, stepK));
    }

    private static Vec3 half(Index size, Vec3 stepI, Vec3 stepJ, Vec3 stepK) {
        return stepI.times(size.i() - 1)
                .plus(stepJ.times(size.j() - 1))
                .plus(stepK.times(size.k() - 1))
                .times(0.5);
    }
}
