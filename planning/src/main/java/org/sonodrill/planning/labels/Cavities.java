package org.sonodrill.planning.labels;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.BitSet;
import org.apiguardian.api.API;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/** Fills the holes that a label encloses. Marrow is bone to a screw, but thresholds and networks leave it out. */
@API(status = INTERNAL)
public record Cavities(Volume filled, int count, double cubicMetres) {
    /** What a hole holds does not matter, since no other vertebra lies inside this one. */
    public static Cavities of(Volume labels, int label) {
        Grid grid = labels.grid();
        VoxelBox box =
                VoxelBox.around(labels, value -> value == label).orElseThrow().grownBy(1);
        Grid framed = box.of(grid);
        BitSet open = new BitSet();
        open.set(0, framed.voxelCount());
        Components.voxelsOf(labels, label, box.within(grid, 0)).stream().forEach(n -> {
            int row = n / grid.ni();
            open.clear(framed.offset(n % grid.ni() - box.i0(), row % grid.nj() - box.j0(), row / grid.nj() - box.k0()));
        });
        int[] queue = new int[open.cardinality()];
        flood(framed, open, 0, queue);
        BitSet holes = new BitSet();
        open.stream().forEach(n -> {
            int row = n / framed.ni();
            holes.set(grid.offset(
                    n % framed.ni() + box.i0(), row % framed.nj() + box.j0(), row / framed.nj() + box.k0()));
        });
        int count = 0;
        for (int seed = open.nextSetBit(0); seed >= 0; seed = open.nextSetBit(seed)) {
            flood(framed, open, seed, queue);
            count++;
        }
        if (count == 0) {
            return new Cavities(labels, 0, 0);
        }
        byte[] values = new byte[grid.voxelCount()];
        for (int n = 0; n < values.length; n++) {
            values[n] = (byte) (holes.get(n) ? label : labels.at(n));
        }
        return new Cavities(
                Volume.ofUnsignedBytes(grid, values), count, holes.cardinality() * Boxes.voxelCubicMetres(grid));
    }

    /** Clears what is joined to the seed by faces. Rows may wrap, since they then join the frame to itself. */
    private static void flood(Grid grid, BitSet open, int seed, int[] queue) {
        int slice = grid.ni() * grid.nj();
        int[] steps = {1, -1, grid.ni(), -grid.ni(), slice, -slice};
        int end = 0;
        queue[end++] = seed;
        open.clear(seed);
        for (int next = 0; next < end; next++) {
            for (int step : steps) {
                int offset = queue[next] + step;
                if (offset >= 0 && open.get(offset)) {
                    open.clear(offset);
                    queue[end++] = offset;
                }
            }
        }
    }
}
