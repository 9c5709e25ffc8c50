package org.sonodrill.simulator.ultrasound;

import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/** A smooth random pattern that tiles the {@link Home} frame, and so stays fixed to the tissue. Not thread-safe. */
final class Texture {
    // Depth runs fastest, as scan lines do.
    private static final int DEPTH_BITS = 8;
    private static final int WIDTH_BITS = 7;
    private static final int HEIGHT_BITS = 6;

    private static final int LEVELS = 256;
    private static final double LEVELS_PER_DEVIATION = 36;
    private static final double LEVELS_PER_ENVELOPE = 60;

    private static final int[] STEPS = IntStream.range(0, Beam.SAMPLES).toArray();

    private final int[] places = new int[Beam.SAMPLES];
    private final byte[] levels;
    private final Affine tileFromHome;

    private Texture(Field deviations, double zeroLevel, double scale, Vec3 depthCell, Vec3 widthCell, Vec3 heightCell) {
        levels = new byte[deviations.values.length];
        for (int n = 0; n < levels.length; n++) {
            levels[n] = (byte) Math.max(0, Math.min(LEVELS - 1, (int) (zeroLevel + scale * deviations.values[n])));
        }
        Grid tiles = new Grid(
                1,
                1,
                1,
                Vec3.ZERO,
                depthCell.times(1 << DEPTH_BITS),
                widthCell.times(1 << WIDTH_BITS),
                heightCell.times(1 << HEIGHT_BITS));
        tileFromHome = Affine.of(tiles::indexOf);
    }

    /**
     * Returns speckle: the envelope of random scatterers convolved with the point-spread function. That is done once,
     * in the planned direction of the beam, so speckle does not decorrelate when the probe tilts. Its grains are wider by the
     * spread of the scan lines.
     */
    static Texture speckle(SplittableRandom random, double axialWidthMetres, SignalChain chain, double spread) {
        Vec3 cell = Vec3.ofMillimetres(0.25, 0.5, 0.12);
        // An amplitude's Gaussian is √2 times as wide as that of its intensity.
        Vec3 sigma = new Vec3(
                        axialWidthMetres / cell.z(),
                        chain.lateralSigmaMetres() / cell.x(),
                        chain.elevationSigmaMetres() / cell.y())
                .times(Math.sqrt(2));
        Field inPhase = normalField(random, sigma);
        float[] i = inPhase.values;
        float[] q = normalField(random, sigma).values;
        Field envelope = inPhase.with(n -> Math.sqrt(i[n] * i[n] + q[n] * q[n]));
        return new Texture(
                envelope,
                0,
                LEVELS_PER_ENVELOPE,
                Vec3.Z.times(cell.z()),
                Vec3.X.times(cell.x() * spread),
                Vec3.Y.times(cell.y()));
    }

    /** Returns thin streaks that run along a direction, which must not be the beam's. */
    static Texture fibres(SplittableRandom random, Vec3 along) {
        Vec3 across = Vec3.Z.cross(along).unit();
        return new Texture(
                normalField(random, new Vec3(2, 3.5, 4)),
                LEVELS / 2.0,
                LEVELS_PER_DEVIATION,
                along.cross(across).times(0.00017),
                across.times(0.0005),
                along.times(0.001));
    }

    /** Returns the table that turns speckle into an intensity of mean 1, mixed with a share that does not fade. */
    static float[] speckleShades(double steadyShare) {
        return shades(level ->
                steadyShare + (1 - steadyShare) * level * level / (2 * LEVELS_PER_ENVELOPE * LEVELS_PER_ENVELOPE));
    }

    /** Returns the table that turns fibres into a log-normal intensity with the given median and spread. */
    static float[] fibreShades(double medianDecibels, double spreadDecibels) {
        return shades(level ->
                Decibels.ratio(medianDecibels + spreadDecibels * (level - LEVELS / 2.0) / LEVELS_PER_DEVIATION));
    }

    /** Writes the shade at depth, depth + step, … along a ray to samples [from, to). */
    void sample(Ray ray, double depth, double step, float[] shades, float[] samples, int from, int to) {
        double x = ray.xAt(depth);
        double y = ray.yAt(depth);
        double z = ray.zAt(depth);
        double dx = ray.direction().x() * step;
        double dy = ray.direction().y() * step;
        double dz = ray.direction().z() * step;
        int u = phase(tileFromHome.x(x, y, z));
        int v = phase(tileFromHome.y(x, y, z));
        int w = phase(tileFromHome.z(x, y, z));
        int du = phase(tileFromHome.x(dx, dy, dz));
        int dv = phase(tileFromHome.y(dx, dy, dz));
        int dw = phase(tileFromHome.z(dx, dy, dz));
        locate(u - from * du, v - from * dv, w - from * dw, du, dv, dw, places, from, to);
        shade(levels, places, shades, samples, from, to);
    }

    /** Apart from the look-ups, and with the step's number read from an array, the JIT can vectorise this. */
    private static void locate(int u, int v, int w, int du, int dv, int dw, int[] places, int from, int to) {
        for (int k = from; k < to; k++) {
            int n = STEPS[k];
            places[k] = ((w + n * dw) >>> (32 - HEIGHT_BITS) << (WIDTH_BITS + DEPTH_BITS))
                    | ((v + n * dv) >>> (32 - WIDTH_BITS) << DEPTH_BITS)
                    | ((u + n * du) >>> (32 - DEPTH_BITS));
        }
    }

    /** Masks that change nothing let the JIT drop its range checks. */
    private static void shade(byte[] tile, int[] places, float[] shades, float[] samples, int from, int to) {
        for (int k = from; k < to; k++) {
            samples[k] = shades[tile[places[k] & (tile.length - 1)] & (shades.length - 1)];
        }
    }

    /** Returns the position within a tile as a 32-bit fraction, so that overflow does the tiling. */
    private static int phase(double tiles) {
        return (int) (long) (tiles * 0x1p32);
    }

    private static float[] shades(DoubleUnaryOperator shadeOfLevel) {
        float[] shades = new float[LEVELS];
        for (int level = 0; level < LEVELS; level++) {
            shades[level] = (float) shadeOfLevel.applyAsDouble(level + 0.5);
        }
        return shades;
    }

    private static Field normalField(SplittableRandom random, Vec3 sigma) {
        return Field.smoothNoise(1 << DEPTH_BITS, 1 << WIDTH_BITS, 1 << HEIGHT_BITS, sigma, random);
    }
}
