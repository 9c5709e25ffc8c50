package org.sonodrill.anatomy;

import java.util.Random;
import java.util.SplittableRandom;

/** Seeded draws that repeat on every JVM, and whose tails are cut so that no seed makes a monster. */
final class SeededRandom {
    private final Random random;

    SeededRandom(long seed) {
        // Random's sequence is specified, but starts alike for neighbouring seeds unless they are mixed first.
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    double between(double low, double high) {
        return low + (high - low) * random.nextDouble();
    }

    /** Draws from a normal distribution about zero, cut at two standard deviations. */
    double spread(double deviation) {
        double draw;
        do {
            draw = random.nextGaussian();
        } while (Math.abs(draw) > 2);
        return draw * deviation;
    }

    /** Draws a factor about 1. */
    double factor(double deviation) {
        return 1 + spread(deviation);
    }

    long seed() {
        return random.nextLong();
    }
}
