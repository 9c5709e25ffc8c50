package org.sonodrill.planning.labels;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.SortedMap;
import java.util.TreeMap;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/** Where one value of a label map lies. */
@API(status = INTERNAL)
public record LabelExtent(VoxelBox box, long voxels, Vec3 indexSum) {
    /** A map with more values than this is a picture, not a segmentation. */
    static final int MAX_VALUES = 1000;

    /** Counts every value but 0 in one pass, and stops early once there are more than {@link #MAX_VALUES}. */
    public static SortedMap<Integer, LabelExtent> of(Volume labels) {
        Grid grid = labels.grid();
        SortedMap<Integer, LabelExtent> found = new TreeMap<>();
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj() && found.size() <= MAX_VALUES; j++) {
                countRow(labels, j, k, found);
            }
        }
        return found;
    }

    private static void countRow(Volume labels, int j, int k, SortedMap<Integer, LabelExtent> found) {
        int row = labels.grid().offset(0, j, k);
        int ni = labels.grid().ni();
        int start = 0;
        int value = 0;
        for (int i = 0; i <= ni; i++) {
            int next = i < ni ? (int) Math.rint(labels.at(row + i)) : 0;
            if (next != value) {
                if (value != 0) {
                    Vec3 sum = new Vec3((start + i - 1) / 2.0, j, k).times(i - start);
                    var run = new LabelExtent(new VoxelBox(start, j, k, i - 1, j, k), i - start, sum);
                    found.merge(value, run, LabelExtent::plus);
                }
                start = i;
                value = next;
            }
        }
    }

    LabelExtent plus(LabelExtent other) {
        return new LabelExtent(Boxes.union(box, other.box), voxels + other.voxels, indexSum.plus(other.indexSum));
    }

    public Vec3 centroid(Grid grid) {
        Vec3 mean = indexSum.times(1.0 / voxels);
        return grid.pointAt(mean.x(), mean.y(), mean.z());
    }
}
