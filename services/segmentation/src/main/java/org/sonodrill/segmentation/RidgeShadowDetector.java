package org.sonodrill.segmentation;

import java.util.Arrays;

/**
 * The classical detector. Bone is an echo that stands out from the tissue above it and has a shadow below it; fascia
 * has the first without the second. It marks at most one echo on each scan line. Not thread-safe.
 *
 * <p>Thresholds are in grey levels, for a log-compressed image with 50 to 60 dB from black to white.
 */
final class RidgeShadowDetector implements BoneDetector {
    /** Speckle is averaged this far to each side. */
    private static final double LATERAL_REACH = 0.0006;

    private static final double AXIAL_REACH = 0.0003;

    /** The tissue above an echo lies between these heights. */
    private static final double ABOVE_FROM = 0.001;

    private static final double ABOVE_TO = 0.005;

    /** A shadow fades in, so it is judged between these depths below the echo. */
    private static final double SHADOW_FROM = 0.003;

    private static final double SHADOW_TO = 0.018;

    /** Each piece of evidence counts from nothing at the first level to fully at the second. */
    private static final float[] RIDGE = {8, 40};

    private static final float[] SHADOW = {15, 55};
    private static final float[] LAST_ECHO = {15, 80};

    /** A ghost lies in a shadow already: the tissue just above it is darker than that further up. */
    private static final float[] LIT = {-35, -5};

    /** The echo's middle is sought this far from the smoothed ridge. */
    private static final double ECHO_REACH = 0.0009;

    /** Half the thickness of the band that is marked. */
    private static final double HALF_BAND = 0.001;

    /** Undoes the compression, so that the dim tissue around an echo does not pull at its centroid. */
    private static final float[] POWER = new float[256];

    static {
        for (int grey = 0; grey < POWER.length; grey++) {
            POWER[grey] = (float) StrictMath.pow(10, (grey - 255) / 55.0);
        }
    }

    // Rows of one image. Whole rows at a time let the compiler use vector instructions.
    private float[][] smooth = new float[0][0];
    private float[][] sumsAbove = smooth;
    private float[][] brightestBelow = smooth;

    @Override
    public void detect(Slices slices, float[] probabilities) {
        if (smooth.length != slices.depth() || smooth[0].length != slices.width()) {
            smooth = new float[slices.depth()][slices.width()];
            sumsAbove = new float[slices.depth() + 1][slices.width()];
            brightestBelow = new float[slices.depth() + 1][slices.width()];
        }
        Arrays.fill(probabilities, 0);
        for (int image = 0; image < slices.count(); image++) {
            smoothAcross(slices, image);
            smoothDown(samples(AXIAL_REACH, slices.depthStepMetres()));
            findBrightestBelow(samples(SHADOW_FROM, slices.depthStepMetres()));
            markBestEchoes(slices, image, probabilities);
        }
    }

    private void smoothAcross(Slices slices, int image) {
        int reach = samples(LATERAL_REACH, slices.widthStepMetres());
        int last = slices.width() - 1;
        float share = 1f / (2 * reach + 1);
        byte[] pixels = slices.pixels();
        for (int row = 0; row < slices.depth(); row++) {
            int start = slices.offset(image, row);
            float[] out = smooth[row];
            int sum = 0;
            for (int x = -reach - 1; x < reach; x++) {
                sum += pixels[start + Math.max(0, Math.min(last, x))] & 255;
            }
            for (int x = 0; x <= last; x++) {
                sum += (pixels[start + Math.min(last, x + reach)] & 255)
                        - (pixels[start + Math.max(0, x - reach - 1)] & 255);
                out[x] = sum * share;
            }
        }
    }

    private void smoothDown(int reach) {
        int depth = smooth.length;
        for (int row = 0; row < depth; row++) {
            float[] before = sumsAbove[row];
            float[] after = sumsAbove[row + 1];
            float[] values = smooth[row];
            for (int x = 0; x < values.length; x++) {
                after[x] = before[x] + values[x];
            }
        }
        for (int row = depth - 1; row >= 0; row--) {
            int from = Math.max(0, row - reach);
            int to = Math.min(depth, row + reach + 1);
            float[] top = sumsAbove[from];
            float[] bottom = sumsAbove[to];
            float[] values = smooth[row];
            float share = 1f / (to - from);
            for (int x = 0; x < values.length; x++) {
                values[x] = (bottom[x] - top[x]) * share;
            }
        }
    }

    /** Looks at layers so many rows thick, so that a thin ghost in a shadow does not undo it. */
    private void findBrightestBelow(int thickness) {
        for (int row = smooth.length - 1; row >= 0; row--) {
            int to = Math.min(smooth.length, row + thickness);
            float[] top = sumsAbove[row];
            float[] bottom = sumsAbove[to];
            float[] brightest = brightestBelow[row];
            float[] deeper = brightestBelow[row + 1];
            float share = 1f / (to - row);
            for (int x = 0; x < brightest.length; x++) {
                brightest[x] = Math.max((bottom[x] - top[x]) * share, deeper[x]);
            }
        }
    }

    private void markBestEchoes(Slices slices, int image, float[] probabilities) {
        double step = slices.depthStepMetres();
        int aboveFrom = samples(ABOVE_FROM, step);
        int aboveTo = aboveFrom + samples(ABOVE_TO - ABOVE_FROM, step);
        int shadowFrom = samples(SHADOW_FROM, step);
        int shadowTo = shadowFrom + samples(SHADOW_TO - SHADOW_FROM, step);
        float[] best = new float[slices.width()];
        int[] bestRow = new int[slices.width()];
        for (int row = aboveTo; row + 2 * shadowFrom < slices.depth(); row++) {
            float[] here = smooth[row];
            float[] below = brightestBelow[row + shadowFrom];
            for (int x = 0; x < here.length; x++) {
                float lead = here[x] - below[x];
                if (lead > LAST_ECHO[0] && here[x] >= smooth[row - 1][x] && here[x] > smooth[row + 1][x]) {
                    float tissue = mean(x, row - aboveTo, row - aboveFrom);
                    float shadow = mean(x, row + shadowFrom, Math.min(slices.depth(), row + shadowTo));
                    float higher = mean(x, Math.max(0, row - Math.max(aboveTo, shadowTo)), row - aboveFrom);
                    float score = ramp(tissue - higher, LIT)
                            * ramp(here[x] - tissue, RIDGE)
                            * ramp(tissue - shadow, SHADOW)
                            * ramp(lead, LAST_ECHO);
                    if (score > best[x]) {
                        best[x] = score;
                        bestRow[x] = row;
                    }
                }
            }
        }
        double halfBand = Math.max(1, HALF_BAND / step);
        for (int x = 0; x < best.length; x++) {
            if (best[x] > 0) {
                double middle = middleOfEcho(slices, image, x, bestRow[x]);
                int to = Math.min(slices.depth() - 1, (int) (middle + halfBand + 0.5));
                for (int row = Math.max(0, (int) (middle - halfBand)); row <= to; row++) {
                    // A pixel on the band's edge gets the share of it that the band covers.
                    double covered = Math.max(0, Math.min(1, halfBand + 0.5 - Math.abs(row - middle)));
                    probabilities[slices.offset(image, row) + x] = (float) (best[x] * covered);
                }
            }
        }
    }

    /** Returns the fractional row of the centroid of the echo's power, on a scan line and the two beside it. */
    private static double middleOfEcho(Slices slices, int image, int x, int ridgeRow) {
        int reach = samples(ECHO_REACH, slices.depthStepMetres());
        int side = x > 0 && x < slices.width() - 1 ? 1 : 0;
        double mass = 0;
        double moment = 0;
        for (int row = Math.max(0, ridgeRow - reach); row <= Math.min(slices.depth() - 1, ridgeRow + reach); row++) {
            for (int line = x - side; line <= x + side; line++) {
                double power = POWER[slices.pixels()[slices.offset(image, row) + line] & 255];
                mass += power;
                moment += power * row;
            }
        }
        return moment / mass;
    }

    private float mean(int x, int fromRow, int toRow) {
        return (sumsAbove[toRow][x] - sumsAbove[fromRow][x]) / (toRow - fromRow);
    }

    private static float ramp(float value, float[] ends) {
        return Math.max(0, Math.min(1, (value - ends[0]) / (ends[1] - ends[0])));
    }

    private static int samples(double metres, double stepMetres) {
        return (int) Math.max(1, Math.min(1000, Math.round(metres / stepMetres)));
    }
}
