package org.sonodrill.segmentation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class RidgeShadowDetectorTest {
    private static final int WIDTH = 21;
    private static final double MUSCLE = 120;

    @Test
    void placesAnEchoAboveAShadowBetweenPixelsOfAnySize() {
        for (double pixelMm : new double[] {0.06, 0.3}) {
            for (double depthMm : new double[] {30, 30.1, 30.2}) {
                assertEquals(depthMm, markedMm(pixelMm, z -> bone(z, depthMm)), 0.05);
            }
        }
    }

    @Test
    void passesOverFasciaThatIsBrighterThanTheBone() {
        assertEquals(35, markedMm(0.3, z -> Math.max(bone(z, 35), echo(z, 18, 250))), 0.1);
    }

    @Test
    void passesOverAGhostInTheShadow() {
        assertEquals(25, markedMm(0.3, z -> Math.max(bone(z, 25), echo(z, 37, 200))), 0.1);
    }

    @Test
    void marksNeitherAnEchoWithoutAShadowNorAShadowWithoutAnEcho() {
        assertTrue(Double.isNaN(markedMm(0.3, z -> Math.max(MUSCLE, echo(z, 30, 250)))));
        assertTrue(Double.isNaN(markedMm(0.3, z -> z < 30 ? MUSCLE : 10)));
    }

    private static double bone(double zMm, double depthMm) {
        return Math.max(echo(zMm, depthMm, 220), Math.max(10, MUSCLE - 18 * Math.max(0, zMm - depthMm)));
    }

    /** A Gaussian pulse, log-compressed. */
    private static double echo(double zMm, double depthMm, double peak) {
        return peak - 190 * (zMm - depthMm) * (zMm - depthMm);
    }

    /** Returns the middle of what is marked with some confidence on the middle scan line; NaN if nothing is. */
    private static double markedMm(double pixelMm, DoubleUnaryOperator greyAtMm) {
        int depth = (int) (60 / pixelMm);
        var noise = new Random(0);
        byte[] pixels = new byte[WIDTH * depth];
        for (int n = 0; n < pixels.length; n++) {
            int row = n / WIDTH;
            pixels[n] = (byte) (int) (greyAtMm.applyAsDouble(row * pixelMm) + noise.nextInt(-4, 5));
        }
        float[] probabilities = new float[pixels.length];
        new RidgeShadowDetector()
                .detect(new Slices(1, WIDTH, depth, pixelMm / 1000, pixelMm / 1000, pixels), probabilities);
        double mass = 0;
        double moment = 0;
        for (int row = 0; row < depth; row++) {
            mass += probabilities[row * WIDTH + WIDTH / 2];
            moment += probabilities[row * WIDTH + WIDTH / 2] * row * pixelMm;
        }
        return mass * pixelMm > 0.5 ? moment / mass : Double.NaN;
    }
}
