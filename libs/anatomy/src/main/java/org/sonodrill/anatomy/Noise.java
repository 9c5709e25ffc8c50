package org.sonodrill.anatomy;

/** A smooth random field between −1 and 1, with features one unit across. It repeats every 32 units. */
final class Noise {
    private static final int PERIOD = 32;
    private static final int WRAP = PERIOD - 1;

    private final float[] lattice = new float[PERIOD * PERIOD * PERIOD];

    Noise(SeededRandom random) {
        for (int n = 0; n < lattice.length; n++) {
            lattice[n] = (float) random.between(-1, 1);
        }
    }

    double at(double x, double y, double z) {
        int i = (int) Math.floor(x);
        int j = (int) Math.floor(y);
        int k = (int) Math.floor(z);
        double u = Blend.ease(x - i);
        double v = Blend.ease(y - j);
        double below = Blend.mix(along(i, j, k, u), along(i, j + 1, k, u), v);
        double above = Blend.mix(along(i, j, k + 1, u), along(i, j + 1, k + 1, u), v);
        return Blend.mix(below, above, Blend.ease(z - k));
    }

    private double along(int i, int j, int k, double fraction) {
        int row = PERIOD * ((j & WRAP) + PERIOD * (k & WRAP));
        return Blend.mix(lattice[row + (i & WRAP)], lattice[row + ((i + 1) & WRAP)], fraction);
    }
}
