package org.sonodrill.planning.labels;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;
import org.sonodrill.planning.shape.Lengths;

/** What a CT is made of, judged on blocks of about 2 mm, whose means are nearly free of noise. */
final class Materials {
    static final double AIR_HU = -1000;

    private static final double BLOCK_METRES = 0.002;
    private static final double[] FAT_HU = {-150, -40};
    private static final double[] MUSCLE_HU = {10, 100};

    /** From gel wax to silicone. */
    private static final double[] BATH_HU = {-250, 200};

    /** Of fat and muscle together. The few blocks that a phantom's edges put in either range stay far below it. */
    private static final double MIN_TISSUE_SHARE = 0.01;

    private static final double MIN_TISSUE_CUBIC_METRES = 0.5e-6;

    private final Grid grid;
    private final float[] means;

    Materials(Volume ct) {
        Grid fine = ct.grid();
        int di = voxelsPerBlock(fine.stepI(), fine.ni());
        int dj = voxelsPerBlock(fine.stepJ(), fine.nj());
        int dk = voxelsPerBlock(fine.stepK(), fine.nk());
        grid = new Grid(
                fine.ni() / di,
                fine.nj() / dj,
                fine.nk() / dk,
                fine.origin(),
                fine.stepI().times(di),
                fine.stepJ().times(dj),
                fine.stepK().times(dk));
        means = new float[grid.voxelCount()];
        for (int k = 0; k < grid.nk() * dk; k++) {
            for (int j = 0; j < grid.nj() * dj; j++) {
                for (int i = 0; i < grid.ni() * di; i++) {
                    means[grid.offset(i / di, j / dj, k / dk)] += (float) (ct.at(i, j, k) / (di * dj * dk));
                }
            }
        }
    }

    /** Returns why this may be a patient, worded to follow the file's name. No threshold of the user's bears on it. */
    Optional<String> signOfAPatient() {
        double fat = bulk(FAT_HU).count() * Boxes.voxelCubicMetres(grid);
        double muscle = bulk(MUSCLE_HU).count() * Boxes.voxelCubicMetres(grid);
        if (Math.min(fat, muscle) > Math.max(MIN_TISSUE_CUBIC_METRES, MIN_TISSUE_SHARE * (fat + muscle))) {
            return Optional.of("shows fat (" + Lengths.ml(fat) + ") and muscle (" + Lengths.ml(muscle) + ")");
        }
        double usual = median(all()).orElse(Double.NaN);
        return usual <= BATH_HU[1]
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT, "mostly reads %.0f, which is neither air nor a bath in Hounsfield units", usual));
    }

    /** Returns the value of the water or gel, if there may be any. In a dry scan it may be the plastic's instead. */
    OptionalDouble bathHu() {
        return median(bulk(BATH_HU));
    }

    /** Returns the value of what is denser than a limit, if anything is. */
    OptionalDouble medianAbove(double hu) {
        return median(all().filter(mean -> mean > hu));
    }

    static OptionalDouble median(DoubleStream values) {
        double[] sorted = values.toArray();
        Arrays.sort(sorted);
        return sorted.length == 0 ? OptionalDouble.empty() : OptionalDouble.of(sorted[sorted.length / 2]);
    }

    private DoubleStream all() {
        return IntStream.range(0, means.length).mapToDouble(n -> means[n]);
    }

    /** Returns the blocks that lie in a range with all six neighbours, which one on an edge between materials cannot. */
    private DoubleStream bulk(double[] range) {
        int slice = grid.ni() * grid.nj();
        int[] steps = {0, 1, -1, grid.ni(), -grid.ni(), slice, -slice};
        return IntStream.range(slice, means.length - slice)
                .filter(n -> {
                    for (int step : steps) {
                        if (!(means[n + step] >= range[0] && means[n + step] <= range[1])) {
                            return false;
                        }
                    }
                    return true;
                })
                .mapToDouble(n -> means[n]);
    }

    private static int voxelsPerBlock(Vec3 step, int count) {
        return (int) Math.max(1, Math.min(count, Math.round(BLOCK_METRES / step.norm())));
    }
}
