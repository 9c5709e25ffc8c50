package org.sonodrill.simulator.ultrasound;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.sonodrill.geometry.Vec3;

/** Numbers on a lattice, addressed in cells, with i fastest. */
final class Field {
    final int ni;
    final int nj;
    final int nk;
    final float[] values;

    Field(int ni, int nj, int nk, IntToDoubleFunction valueAtOffset) {
        this(ni, nj, nk, new float[ni * nj * nk]);
        for (int n = 0; n < values.length; n++) {
            values[n] = (float) valueAtOffset.applyAsDouble(n);
        }
    }

    private Field(int ni, int nj, int nk, float[] values) {
        this.ni = ni;
        this.nj = nj;
        this.nk = nk;
        this.values = values;
    }

    /** Returns white noise blurred by (σi, σj, σk) cells: it tiles, and is close to standard normal. */
    static Field smoothNoise(int ni, int nj, int nk, Vec3 sigma, SplittableRandom random) {
        Field noise = new Field(ni, nj, nk, n -> random.nextInt() * 0x1p-31).blurred(sigma.x(), sigma.y(), sigma.z());
        double power = 0;
        for (float value : noise.values) {
            power += value * value;
        }
        float scale = (float) Math.sqrt(noise.values.length / power);
        for (int n = 0; n < noise.values.length; n++) {
            noise.values[n] *= scale;
        }
        return noise;
    }

    /** Returns other values on the same lattice. */
    Field with(IntToDoubleFunction valueAtOffset) {
        return new Field(ni, nj, nk, valueAtOffset);
    }

    Field blurred(double sigma) {
        return blurred(sigma, sigma, sigma);
    }

    /** Convolves with a Gaussian. Opposite faces join, so a texture tiles; anything else needs a margin of 3σ. */
    Field blurred(double sigmaI, double sigmaJ, double sigmaK) {
        float[] result = values.clone();
        blurBlocks(result, ni, 1, sigmaI);
        blurBlocks(result, ni * nj, ni, sigmaJ);
        blurBlocks(result, values.length, ni * nj, sigmaK);
        return new Field(ni, nj, nk, result);
    }

    /** Returns the taps of a Gaussian from −radius to radius, which sum to 1. */
    static float[] gaussian(double sigma, int radius) {
        float[] taps = new float[2 * radius + 1];
        float sum = 0;
        for (int n = 0; n < taps.length; n++) {
            taps[n] = (float) StrictMath.exp(-0.5 * (n - radius) * (n - radius) / (sigma * sigma));
            sum += taps[n];
        }
        for (int n = 0; n < taps.length; n++) {
            taps[n] /= sum;
        }
        return taps;
    }

    /** Interpolates trilinearly, at a point that must lie strictly inside the lattice. */
    float at(float x, float y, float z) {
        int i = (int) x;
        int j = (int) y;
        int k = (int) z;
        int n = i + ni * (j + nj * k);
        return mix(inPlane(n, x - i, y - j), inPlane(n + ni * nj, x - i, y - j), z - k);
    }

    /** Returns the difference across one cell along an axis. Unlike the derivative, it has no jump between cells. */
    float slopeAt(float x, float y, float z, int di, int dj, int dk) {
        return at(x + 0.5f * di, y + 0.5f * dj, z + 0.5f * dk) - at(x - 0.5f * di, y - 0.5f * dj, z - 0.5f * dk);
    }

    static float mix(float a, float b, float fraction) {
        return a + (b - a) * fraction;
    }

    private float inPlane(int n, float x, float y) {
        return mix(mix(values[n], values[n + 1], x), mix(values[n + ni], values[n + ni + 1], x), y);
    }

    private static void blurBlocks(float[] values, int length, int stride, double sigma) {
        if (sigma == 0) {
            return;
        }
        int radius = (int) Math.ceil(2.5 * sigma);
        float[] taps = gaussian(sigma, radius);
        float[] shifted = new float[length];
        float[] sum = new float[length];
        for (int start = 0; start < values.length; start += length) {
            Arrays.fill(sum, 0);
            for (int tap = 0; tap < taps.length; tap++) {
                int shift = Math.floorMod((tap - radius) * stride, length);
                System.arraycopy(values, start + shift, shifted, 0, length - shift);
                System.arraycopy(values, start, shifted, length - shift, shift);
                addScaled(sum, taps[tap], shifted);
            }
            System.arraycopy(sum, 0, values, start, length);
        }
    }

    /** Adds weight · term to sum. The JIT vectorises a loop only when all its arrays share one index. */
    private static void addScaled(float[] sum, float weight, float[] term) {
        for (int n = 0; n < sum.length; n++) {
            sum[n] += weight * term[n];
        }
    }
}
