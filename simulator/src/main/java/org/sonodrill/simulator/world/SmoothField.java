package org.sonodrill.simulator.world;

import java.util.SplittableRandom;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * A nearly Gaussian random function of place, with mean zero and the correlation exp(−r² / 2ℓ²). It is a sum of plane
 * waves, drawn from that correlation's spectrum.
 */
public final class SmoothField {
    private static final int WAVES = 64;

    private final Vec3[] waveVectors = new Vec3[WAVES];
    private final double[] phases = new double[WAVES];
    private final double amplitude;

    SmoothField(double rms, double correlationMetres, SplittableRandom random) {
        amplitude = rms * Math.sqrt(2.0 / WAVES);
        for (int n = 0; n < WAVES; n++) {
            waveVectors[n] = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian())
                    .times(1 / correlationMetres);
            phases[n] = random.nextDouble(2 * Math.PI);
        }
    }

    public double at(Vec3 point) {
        double sum = 0;
        for (int n = 0; n < WAVES && amplitude > 0; n++) {
            sum += Math.cos(waveVectors[n].dot(point) + phases[n]);
        }
        return amplitude * sum;
    }

    /** Returns the values at a grid's voxels, far sooner than {@link #at} would. */
    public Volume sampledOn(Grid grid) {
        // cos(a + b) = cos a cos b − sin a sin b, for the phase a at a row's start and b along the row
        float[][] cosines = new float[WAVES][grid.ni()];
        float[][] sines = new float[WAVES][grid.ni()];
        for (int n = 0; n < WAVES; n++) {
            for (int i = 0; i < grid.ni(); i++) {
                cosines[n][i] = (float) (amplitude * Math.cos(i * waveVectors[n].dot(grid.stepI())));
                sines[n][i] = (float) (amplitude * Math.sin(i * waveVectors[n].dot(grid.stepI())));
            }
        }
        float[] values = new float[grid.voxelCount()];
        for (int row = 0; row < grid.nj() * grid.nk() && amplitude > 0; row++) {
            int slice = row / grid.nj();
            Vec3 start = grid.pointAt(0, row % grid.nj(), slice);
            float[] sum = new float[grid.ni()];
            for (int n = 0; n < WAVES; n++) {
                double phase = waveVectors[n].dot(start) + phases[n];
                addWave(sum, (float) Math.cos(phase), cosines[n], (float) Math.sin(phase), sines[n]);
            }
            System.arraycopy(sum, 0, values, row * grid.ni(), grid.ni());
        }
        return Volume.of(grid, values);
    }

    private static void addWave(float[] sum, float cosine, float[] cosines, float sine, float[] sines) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += cosine * cosines[i] - sine * sines[i];
        }
    }
}
