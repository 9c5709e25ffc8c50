package org.sonodrill.planning.labels;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/**
 * The voxels of one label, less its stray islands.
 *
 * @param offsets of the voxels kept, in the label map's grid
 * @param islands how many pieces were left out
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to box.
@API(status = INTERNAL)
public record Components(int[] offsets, VoxelBox box, Vec3 centroid, int islands, double islandCubicMetres) {
    /** An arch that a fracture or the image's edge has parted from its body is larger than this share of it. */
    private static final double MIN_SHARE = 0.05;

    /** Such an arch lies closer to its body than this, centre to centre. */
    private static final double MAX_DISTANCE_METRES = 0.055;

    /** Splits a label, all of which lies in the box, into 26-connected pieces and keeps those that make one bone. */
    static Components of(Volume labels, int label, VoxelBox box) {
        Grid grid = labels.grid();
        List<int[]> pieces = split(labels, label, box);
        int[] largest = pieces.stream()
                .max(Comparator.comparingInt(piece -> piece.length))
                .orElseThrow();
        Vec3 centre = centroid(grid, largest);
        List<int[]> kept = pieces.stream()
                .filter(piece -> piece.length >= MIN_SHARE * largest.length
                        && centroid(grid, piece).distanceTo(centre) <= MAX_DISTANCE_METRES)
                .toList();
        int[] offsets = kept.stream().flatMapToInt(Arrays::stream).toArray();
        double voxel = Boxes.voxelCubicMetres(grid);
        return new Components(
                offsets,
                bounds(grid, offsets),
                centroid(grid, offsets),
                pieces.size() - kept.size(),
                (pieces.stream().mapToInt(piece -> piece.length).sum() - offsets.length) * voxel);
    }

    /** Returns the offsets of each 26-connected piece of a label, all of which lies in the box. */
    public static List<int[]> split(Volume labels, int label, VoxelBox box) {
        Grid grid = labels.grid();
        BitSet open = voxelsOf(labels, label, box);
        int[] queue = new int[open.cardinality()];
        List<int[]> pieces = new ArrayList<>();
        for (int seed = open.nextSetBit(0); seed >= 0; seed = open.nextSetBit(seed)) {
            pieces.add(flood(grid, open, seed, queue));
        }
        return pieces;
    }

    public static BitSet voxelsOf(Volume labels, int label, VoxelBox box) {
        Grid grid = labels.grid();
        var voxels = new BitSet();
        for (int k = box.k0(); k <= box.k1(); k++) {
            for (int j = box.j0(); j <= box.j1(); j++) {
                for (int i = box.i0(); i <= box.i1(); i++) {
                    if (Math.round(labels.at(i, j, k)) == label) {
                        voxels.set(grid.offset(i, j, k));
                    }
                }
            }
        }
        return voxels;
    }

    private static int[] flood(Grid grid, BitSet open, int seed, int[] queue) {
        int end = 0;
        queue[end++] = seed;
        open.clear(seed);
        for (int next = 0; next < end; next++) {
            int i = queue[next] % grid.ni();
            int j = queue[next] / grid.ni() % grid.nj();
            int k = queue[next] / grid.ni() / grid.nj();
            for (int c = Math.max(0, k - 1); c <= Math.min(grid.nk() - 1, k + 1); c++) {
                for (int b = Math.max(0, j - 1); b <= Math.min(grid.nj() - 1, j + 1); b++) {
                    for (int a = Math.max(0, i - 1); a <= Math.min(grid.ni() - 1, i + 1); a++) {
                        int offset = grid.offset(a, b, c);
                        if (open.get(offset)) {
                            open.clear(offset);
                            queue[end++] = offset;
                        }
                    }
                }
            }
        }
        return Arrays.copyOf(queue, end);
    }

    public static Vec3 centroid(Grid grid, int[] offsets) {
        long i = 0;
        long j = 0;
        long k = 0;
        for (int offset : offsets) {
            i += offset % grid.ni();
            j += offset / grid.ni() % grid.nj();
            k += offset / grid.ni() / grid.nj();
        }
        double count = offsets.length;
        return grid.pointAt(i / count, j / count, k / count);
    }

    static VoxelBox bounds(Grid grid, int[] offsets) {
        var box = new VoxelBox(grid.ni(), grid.nj(), grid.nk(), -1, -1, -1);
        for (int offset : offsets) {
            box = box.including(offset % grid.ni(), offset / grid.ni() % grid.nj(), offset / grid.ni() / grid.nj());
        }
        return box;
    }
}
