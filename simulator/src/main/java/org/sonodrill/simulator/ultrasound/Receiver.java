package org.sonodrill.simulator.ultrasound;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.sonodrill.simulator.ultrasound.ScannerSettings.Artefact;

/** The scanner's electronics: beam width, noise, time-gain compensation and log compression. It knows no anatomy. */
final class Receiver {
    private static final double NOISE_DECIBELS = -110;

    /** Side lobes fall by 3 dB a millimetre. */
    private static final float SIDE_LOBE_DECAY = 0.66f;

    /** Each line takes its noise from two random places in this pool. */
    private static final int NOISE_PLACES = 1 << 16;

    private static final float[] NOISE = noise();

    /** The grey level by the leading bits of a float, which are its logarithm to 0.07 dB. */
    private static final int DROPPED_BITS = 17;

    private final int radius;
    private final float[] taps;
    private final byte[] greys;
    private final float sideLobeLevel;
    private final boolean hasSideLobes;
    private final float[] gains = new float[Beam.SAMPLES];
    private final float[][] leaked = new float[Beam.RAYS][Beam.SAMPLES];
    private final float[] signal = new float[Beam.SAMPLES];
    private final float[] inPhase = new float[Beam.SAMPLES];
    private final float[] quadrature = new float[Beam.SAMPLES];

    /** One slice. Writing its columns straight into the volume would touch a new page of memory with every sample. */
    private final byte[] picture = new byte[Beam.COLUMNS * Beam.SAMPLES];

    Receiver(ScannerSettings settings, double windowStartMetres) {
        hasSideLobes = settings.has(Artefact.REVERBERATION);
        SignalChain chain = settings.chain();
        double sigma = chain.lateralSigmaMetres() / Beam.SPACING_METRES;
        radius = Math.max(5, (int) Math.round(3 * sigma));
        taps = Field.gaussian(sigma, radius);
        greys = greys(chain.dynamicRangeDecibels());
        sideLobeLevel = (float) (chain.sideLobeShare() / 2) * (1 - SIDE_LOBE_DECAY);
        for (int k = 0; k < gains.length; k++) {
            double depth = windowStartMetres + k * Beam.SPACING_METRES;
            gains[k] = (float) Decibels.ratio(chain.gain().decibelsAt(depth, settings.frequencyHertz()));
        }
    }

    /** Returns one slice, from the mean intensities along its rays and the speckle of its columns. It is overwritten by the next. */
    byte[] receive(float[][] rays, float[][] speckle, long frameSeed, int slice) {
        float[][] heard = hasSideLobes ? withSideLobes(rays) : rays;
        for (int column = 0; column < Beam.COLUMNS; column++) {
            receiveLine(heard, speckle[column], frameSeed, column, slice);
        }
        return picture;
    }

    /** Lets each ray leak into those to its right, and then into those to its left. */
    private float[][] withSideLobes(float[][] rays) {
        Arrays.fill(signal, 0);
        for (int n = 0; n < rays.length; n++) {
            leak(rays[n], signal, leaked[n]);
        }
        Arrays.fill(signal, 0);
        for (int n = rays.length - 1; n >= 0; n--) {
            leak(leaked[n], signal, leaked[n]);
        }
        return leaked;
    }

    private void receiveLine(float[][] rays, float[] speckle, long frameSeed, int column, int slice) {
        Arrays.fill(signal, 0);
        for (int a = (column + radius) % Beam.COLUMNS_PER_RAY; a < taps.length; a += 3 * Beam.COLUMNS_PER_RAY) {
            int b = a + Beam.COLUMNS_PER_RAY;
            int c = b + Beam.COLUMNS_PER_RAY;
            addThree(
                    signal,
                    weight(a),
                    rays[ray(column, a)],
                    weight(b),
                    rays[ray(column, b)],
                    weight(c),
                    rays[ray(column, c)]);
        }
        int line = column + Beam.COLUMNS * slice;
        long places = scramble(scramble(frameSeed) + line);
        System.arraycopy(NOISE, (int) places & (NOISE_PLACES - 1), inPhase, 0, Beam.SAMPLES);
        System.arraycopy(NOISE, (int) (places >>> 32) & (NOISE_PLACES - 1), quadrature, 0, Beam.SAMPLES);
        envelope(signal, speckle);
        detect(signal, inPhase, quadrature, gains);
        compress(signal, picture, column);
    }

    private float weight(int tap) {
        return tap < taps.length ? Beam.COLUMNS_PER_RAY * taps[tap] : 0;
    }

    private int ray(int column, int tap) {
        return Math.max(0, Math.min(Beam.RAYS - 1, (column + tap - radius) / Beam.COLUMNS_PER_RAY));
    }

    /** A line is so short that starting a loop costs as much as running it. */
    private static void addThree(float[] sum, float wa, float[] a, float wb, float[] b, float wc, float[] c) {
        for (int k = 0; k < sum.length; k++) {
            sum[k] = sum[k] + wa * a[k] + wb * b[k] + wc * c[k];
        }
    }

    private void leak(float[] ray, float[] carried, float[] result) {
        for (int k = 0; k < ray.length; k++) {
            float own = ray[k];
            result[k] = own + sideLobeLevel * carried[k];
            carried[k] = own + SIDE_LOBE_DECAY * carried[k];
        }
    }

    private static void envelope(float[] signal, float[] speckle) {
        for (int k = 0; k < signal.length; k++) {
            signal[k] = (float) Math.sqrt(signal[k] * speckle[k]);
        }
    }

    private static void detect(float[] signal, float[] inPhase, float[] quadrature, float[] gains) {
        for (int k = 0; k < signal.length; k++) {
            float sum = signal[k] + inPhase[k];
            signal[k] = gains[k] * (sum * sum + quadrature[k] * quadrature[k]);
        }
    }

    private void compress(float[] signal, byte[] picture, int column) {
        for (int k = 0; k < signal.length; k++) {
            picture[column + k * Beam.COLUMNS] = greys[Float.floatToRawIntBits(signal[k]) >>> DROPPED_BITS];
        }
    }

    /** Hashes, so that a line's noise does not depend on which other lines are rendered. */
    private static long scramble(long seed) {
        long bits = (seed + 1) * 0x9e3779b97f4a7c15L;
        bits = (bits ^ (bits >>> 32)) * 0xd6e8feb86659fd93L;
        return bits ^ (bits >>> 32);
    }

    private static float[] noise() {
        SplittableRandom random = new SplittableRandom(0);
        double deviation = Math.sqrt(Decibels.ratio(NOISE_DECIBELS) / 2);
        return new Field(NOISE_PLACES + Beam.SAMPLES, 1, 1, n -> deviation * random.nextGaussian()).values;
    }

    private static byte[] greys(double dynamicRangeDecibels) {
        byte[] greys = new byte[1 << (31 - DROPPED_BITS)];
        for (int n = 0; n < greys.length; n++) {
            float intensity = Float.intBitsToFloat((n << DROPPED_BITS) | (1 << (DROPPED_BITS - 1)));
            double brightness = 1 + 10 * StrictMath.log10(intensity) / dynamicRangeDecibels;
            greys[n] = (byte) Math.round(255 * Math.max(0, Math.min(1, brightness)));
        }
        return greys;
    }
}
