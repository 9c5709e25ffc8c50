package org.sonodrill.simulator.ct;

import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/**
 * What metal does to a reconstructed slice: bright and dark rays from it, and a dark band along its length, where the
 * beam was hardened most. They are drawn by rule, not reconstructed from projections.
 */
final class Streaks {
    private static final double RAY_HU = 110;
    private static final double BAND_HU = -350;
    private static final double BAND_METRES = 0.003;
    private static final double FADE_METRES = 0.025;
    private static final int WAVES = 6;
    private static final int ANGLES = 720;

    /** A slice with this much metal in it has streaks of full strength. */
    private static final double FULL_SQUARE_METRES = 1e-4;

    private Streaks() {}

    /** Adds the streaks of one piece of metal, given the offsets of its voxels and its direction in the scanner. */
    static void add(Grid grid, float[] values, List<Integer> metal, Vec3 direction, SplittableRandom random) {
        int plane = grid.ni() * grid.nj();
        double bearing = Math.atan2(direction.y(), direction.x());
        double cos = Math.cos(bearing);
        double sin = Math.sin(bearing);
        double pixel = grid.stepI().norm();
        metal.stream()
                .collect(Collectors.groupingBy(offset -> offset / plane, TreeMap::new, Collectors.toList()))
                .forEach((k, voxels) -> {
                    double i0 = voxels.stream().collect(Collectors.averagingInt(n -> n % grid.ni()));
                    double j0 = voxels.stream().collect(Collectors.averagingInt(n -> n % plane / grid.ni()));
                    double strength = Math.min(1, voxels.size() * pixel * pixel / FULL_SQUARE_METRES);
                    double[] rays = rays(random);
                    for (int j = 0; j < grid.nj(); j++) {
                        for (int i = 0; i < grid.ni(); i++) {
                            double x = (i - i0) * pixel;
                            double y = (j - j0) * pixel;
                            double aside = (y * cos - x * sin) / BAND_METRES;
                            double ray = rays[(int) ((Math.atan2(y, x) / Math.PI + 1) * ANGLES) % ANGLES];
                            values[grid.offset(i, j, k)] += (float) (strength
                                    * (ray + BAND_HU * Math.exp(-aside * aside / 2))
                                    / (1 + Math.sqrt(x * x + y * y) / FADE_METRES));
                        }
                    }
                });
    }

    /** Returns the rays over half a turn. Each goes on through the metal to the other side. */
    private static double[] rays(SplittableRandom random) {
        double[] rays = new double[ANGLES];
        for (int wave = 0; wave < WAVES; wave++) {
            int order = random.nextInt(3, 25);
            double phase = random.nextDouble(2 * Math.PI);
            for (int n = 0; n < ANGLES; n++) {
                rays[n] += RAY_HU * Math.sqrt(2.0 / WAVES) * Math.cos(2 * Math.PI * order * n / ANGLES + phase);
            }
        }
        return rays;
    }
}
