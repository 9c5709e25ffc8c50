package org.sonodrill.formats.codec;

import java.io.EOFException;

/** A number for each code-block, coded as a quadtree of minima that is read only as far as is needed (T.800, B.10.2). */
final class TagTree {
    private final int width;
    private final int[][] lowerBounds;
    private final boolean[][] known;

    TagTree(int width, int height) {
        this.width = width;
        int levels = 1 + Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(1, Math.max(width, height)) - 1);
        lowerBounds = new int[levels][];
        known = new boolean[levels][];
        for (int level = 0; level < levels; level++) {
            lowerBounds[level] = new int[nodes(width, level) * nodes(height, level)];
            known[level] = new boolean[lowerBounds[level].length];
        }
    }

    /** Returns a leaf's number if it is below the threshold, and otherwise one that is not. */
    int valueBelow(int leaf, int threshold, StuffedBits in) throws EOFException {
        int bound = 0;
        for (int level = known.length - 1; level >= 0; level--) {
            int node = ((leaf / width) >> level) * nodes(width, level) + ((leaf % width) >> level);
            bound = Math.max(bound, lowerBounds[level][node]);
            while (!known[level][node] && bound < threshold) {
                known[level][node] = in.bit() == 1;
                bound += known[level][node] ? 0 : 1;
            }
            lowerBounds[level][node] = bound;
        }
        return bound;
    }

    private static int nodes(int leaves, int level) {
        return (leaves + (1 << level) - 1) >> level;
    }
}
