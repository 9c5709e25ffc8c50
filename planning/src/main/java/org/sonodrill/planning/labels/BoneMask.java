package org.sonodrill.planning.labels;

import java.util.BitSet;
import java.util.List;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/** One bone, taken out of its file at a bit a voxel, so that a folder of whole-body masks fits in memory. */
record BoneMask(int verseLabel, Grid grid, VoxelBox box, BitSet voxels) {
    /** Takes the voxels of a value, all of which lie in the box. */
    static BoneMask of(Volume labels, int value, VoxelBox box, int verseLabel) {
        return new BoneMask(verseLabel, labels.grid(), box, Components.voxelsOf(labels, value, box));
    }

    /** Returns VerSe labels on the target's grid, grown to hold bones from other grids. The target wins any overlap. */
    static Volume merge(BoneMask target, List<BoneMask> others) {
        Grid grid = target.grid;
        VoxelBox box = others.stream()
                .reduce(target.box, (so, other) -> Boxes.union(so, other.boxIn(grid)), Boxes::union)
                .grownBy(LabelRegion.marginVoxels(grid));
        if (others.stream().allMatch(other -> other.grid.equals(grid))) {
            // The image keeps its edges, which tell where it cuts the vertebra.
            box = box.within(grid, 0);
        }
        Grid merged = box.of(grid);
        byte[] values = new byte[merged.voxelCount()];
        for (BoneMask other : others) {
            other.paint(grid, box, values);
        }
        target.paint(grid, box, values);
        return Volume.ofUnsignedBytes(merged, values);
    }

    private VoxelBox boxIn(Grid other) {
        return other.equals(grid)
                ? box
                : VoxelBox.covering(other, box.grownBy(1).of(grid));
    }

    private void paint(Grid onto, VoxelBox frame, byte[] values) {
        var mask = new Volume(grid, n -> voxels.get(n) ? 1 : 0);
        boolean same = onto.equals(grid);
        VoxelBox part = boxIn(onto);
        Grid framed = frame.of(onto);
        for (int k = part.k0(); k <= part.k1(); k++) {
            for (int j = part.j0(); j <= part.j1(); j++) {
                for (int i = part.i0(); i <= part.i1(); i++) {
                    if (same ? voxels.get(grid.offset(i, j, k)) : mask.nearest(onto.pointAt(i, j, k), 0) > 0) {
                        values[framed.offset(i - frame.i0(), j - frame.j0(), k - frame.k0())] = (byte) verseLabel;
                    }
                }
            }
        }
    }
}
