package org.sonodrill.openigtlink;

/** A voxel's index, or a count of voxels along each axis. */
public record Index(int i, int j, int k) {
    public Index {
        if ((i | j | k) >>> 16 != 0) {
            throw new IllegalArgumentException("an index must lie in 0..65535, but is " + i + ", " + j + ", " + k);
        }
    }

    long count() {
        return (long) i * j * k;
    }
}
