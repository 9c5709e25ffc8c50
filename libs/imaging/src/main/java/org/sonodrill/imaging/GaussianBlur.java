package org.sonodrill.imaging;

import org.apiguardian.api.API;

/** Blurs the values of a grid along each of its axes. Beyond the grid, the values on its faces continue. */
@API(status = API.Status.INTERNAL)
public final class GaussianBlur {
    private static final double REACH_SIGMAS = 3;

    private GaussianBlur() {}

    /** Overwrites the values, and returns them as a volume. */
    public static Volume apply(Grid grid, float[] values, double sigmaMetres) {
        along(values, grid.ni(), 1, sigmaMetres / grid.stepI().norm());
        along(values, grid.nj(), grid.ni(), sigmaMetres / grid.stepJ().norm());
        along(
                values,
                grid.nk(),
                grid.ni() * grid.nj(),
                sigmaMetres / grid.stepK().norm());
        return Volume.of(grid, values);
    }

    private static void along(float[] values, int size, int stride, double sigmaVoxels) {
        float[] kernel = kernel(sigmaVoxels);
        int reach = kernel.length / 2;
        float[] line = new float[size + 2 * reach];
        for (int block = 0; block < values.length; block += size * stride) {
            for (int first = block; first < block + stride; first++) {
                for (int n = 0; n < line.length; n++) {
                    line[n] = values[first + stride * Math.max(0, Math.min(size - 1, n - reach))];
                }
                for (int n = 0; n < size; n++) {
                    float sum = 0;
                    for (int tap = 0; tap < kernel.length; tap++) {
                        sum += kernel[tap] * line[n + tap];
                    }
                    values[first + stride * n] = sum;
                }
            }
        }
    }

    private static float[] kernel(double sigmaVoxels) {
        int reach = (int) Math.ceil(REACH_SIGMAS * sigmaVoxels);
        float[] kernel = new float[2 * reach + 1];
        float sum = 0;
        for (int n = -reach; n <= reach; n++) {
            kernel[n + reach] = (float) Math.exp(-0.5 * n * n / (sigmaVoxels * sigmaVoxels));
            sum += kernel[n + reach];
        }
        for (int n = 0; n < kernel.length; n++) {
            kernel[n] /= sum;
        }
        return kernel;
    }
}
