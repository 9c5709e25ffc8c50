package org.sonodrill.registration;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** The labelled vertebrae in their order along the spine, counted upwards from the target. */
final class Levels {
    private static final int LABELS = 256;

    private final int[] levelOfLabel = new int[LABELS];
    private final List<Vec3> centroidsUpwards;
    private final int target;

    Levels(Volume labels, int targetLabel) {
        Grid grid = labels.grid();
        double[][] sums = new double[LABELS][4];
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    double[] sum = sums[(int) labels.at(i, j, k)];
                    sum[0] += i;
                    sum[1] += j;
                    sum[2] += k;
                    sum[3]++;
                }
            }
        }
        List<Integer> upwards = IntStream.range(1, LABELS)
                .filter(label -> sums[label][3] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        label -> centroid(grid, sums[label]).z()))
                .toList();
        centroidsUpwards =
                upwards.stream().map(label -> centroid(grid, sums[label])).toList();
        target = upwards.indexOf(targetLabel);
        upwards.forEach(label -> levelOfLabel[label] = upwards.indexOf(label) - target);
    }

    /** Returns 0 for the target, and for a label that no vertebra has. */
    int of(int label) {
        return levelOfLabel[label];
    }

    /** Returns about where a vertebra turns on the next one towards the target: between their centroids. */
    Vec3 jointTowardsTarget(int level) {
        return centroidsUpwards
                .get(target + level)
                .towards(centroidsUpwards.get(target + level - Integer.signum(level)), 0.5);
    }

    private static Vec3 centroid(Grid grid, double[] sum) {
        return grid.pointAt(sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3]);
    }
}
