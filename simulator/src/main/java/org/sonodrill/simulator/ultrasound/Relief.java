package org.sonodrill.simulator.ultrasound;

import java.util.SplittableRandom;
import org.sonodrill.geometry.Vec3;

/** A smooth, standard normal pattern on the plane, with hills about a centimetre apart. It tiles. */
final class Relief {
    private static final int SIZE = 256;
    private static final double CELLS_PER_METRE = 2000;

    /** The side of one tile. */
    static final double PERIOD_METRES = SIZE / CELLS_PER_METRE;

    private final float[] heights;

    Relief(SplittableRandom random) {
        heights = Field.smoothNoise(SIZE, SIZE, 1, new Vec3(7, 7, 0), random).values;
    }

    float at(double xMetres, double yMetres) {
        double x = xMetres * CELLS_PER_METRE;
        double y = yMetres * CELLS_PER_METRE;
        double left = Math.floor(x);
        double top = Math.floor(y);
        int i = (int) left & (SIZE - 1);
        int next = (i + 1) & (SIZE - 1);
        int row = ((int) top & (SIZE - 1)) * SIZE;
        int nextRow = (row + SIZE) & (SIZE * SIZE - 1);
        float across = (float) (x - left);
        return Field.mix(
                Field.mix(heights[row + i], heights[row + next], across),
                Field.mix(heights[nextRow + i], heights[nextRow + next], across),
                (float) (y - top));
    }
}
