package org.sonodrill.segmentation;

import java.util.Arrays;

/**
 * Changes an image's number of pixels and keeps its extent, so that there and back moves nothing. It interpolates
 * linearly, and where it shrinks it widens that triangle, so that speckle is averaged and not aliased.
 */
final class Resampler {
    /** The run of source pixels, and their weights, for each new pixel along one axis. */
    private static final class Axis {
        final int[] first;
        final float[][] weights;

        Axis(int from, int to) {
            first = new int[to];
            weights = new float[to][];
            double scale = (double) from / to;
            double reach = Math.max(1, scale);
            for (int n = 0; n < to; n++) {
                double centre = (n + 0.5) * scale - 0.5;
                first[n] = Math.max(0, (int) Math.floor(centre - reach) + 1);
                int last = Math.min(from - 1, (int) Math.ceil(centre + reach) - 1);
                float[] w = new float[last - first[n] + 1];
                float sum = 0;
                for (int k = 0; k < w.length; k++) {
                    w[k] = (float) (1 - Math.abs(first[n] + k - centre) / reach);
                    sum += w[k];
                }
                for (int k = 0; k < w.length; k++) {
                    w[k] /= sum;
                }
                weights[n] = w;
            }
        }
    }

    private final Axis across;
    private final Axis down;
    private final float[] row;
    private final boolean identity;

    Resampler(int fromWidth, int fromHeight, int toWidth, int toHeight) {
        across = new Axis(fromWidth, toWidth);
        down = new Axis(fromHeight, toHeight);
        row = new float[fromWidth];
        identity = fromWidth == toWidth && fromHeight == toHeight;
    }

    /** Each image starts at an offset in its array, and has a stride from one row to the next. */
    void resample(float[] from, int fromOffset, int fromStride, float[] to, int toOffset, int toStride) {
        for (int y = 0; y < down.first.length; y++) {
            if (identity) {
                System.arraycopy(from, fromOffset + y * fromStride, to, toOffset + y * toStride, row.length);
            } else {
                blendRows(from, fromOffset + down.first[y] * fromStride, fromStride, down.weights[y]);
                blendColumns(to, toOffset + y * toStride);
            }
        }
    }

    private void blendRows(float[] from, int start, int stride, float[] weights) {
        Arrays.fill(row, 0);
        for (int k = 0; k < weights.length; k++) {
            for (int x = 0; x < row.length; x++) {
                row[x] += weights[k] * from[start + k * stride + x];
            }
        }
    }

    private void blendColumns(float[] to, int start) {
        for (int x = 0; x < across.first.length; x++) {
            float[] weights = across.weights[x];
            float sum = 0;
            for (int k = 0; k < weights.length; k++) {
                sum += weights[k] * row[across.first[x] + k];
            }
            to[start + x] = sum;
        }
    }
}
