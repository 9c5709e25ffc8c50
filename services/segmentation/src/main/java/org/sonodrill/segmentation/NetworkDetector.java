package org.sonodrill.segmentation;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;

/** Brings images to a network's pixel size and padding, and its answer back to theirs. */
final class NetworkDetector implements BoneDetector {
    /** For work that has no deadline. */
    static final Duration OFFLINE_TIMEOUT = Duration.ofSeconds(60);

    /** 614 mm. An image that is larger has most likely been given the wrong pixel size. */
    private static final int MAX_SIDE = 2048;

    /** Fast sigmoids overshoot by a little. */
    private static final float SLACK = 1e-3f;

    /** Every padded image is a whole number of these. */
    private static final int TILE = Contract.SIZE_STEP * Contract.SIZE_STEP;

    /** Of the shipped network's points above this, under 7 % are strays in held-out sketches. */
    private static final double SHIPPED_SURE = 0.8;

    /** The shortest image that the shipped network was trained on. */
    private static final int FEWEST_ROWS = 96;

    private static final float[] BRIGHTNESS = new float[256];

    static {
        for (int grey = 0; grey < BRIGHTNESS.length; grey++) {
            BRIGHTNESS[grey] = grey / 255f;
        }
    }

    /** The sizes of a batch as it comes, and at the network's pixel size. */
    private record Sizes(int count, int width, int depth, int networkWidth, int networkHeight) {}

    /** Kept from frame to frame. The padding is never written, so it stays zero. */
    private static final class Buffers {
        final Sizes sizes;
        final Model.Shape shape;
        final Resampler there;
        final Resampler back;
        final float[] image;
        final float[] images;
        final float[] bone;

        Buffers(Sizes s) {
            sizes = s;
            shape = new Model.Shape(s.count, padded(s.networkHeight), padded(s.networkWidth), 0, List.of());
            there = new Resampler(s.width, s.depth, s.networkWidth, s.networkHeight);
            back = new Resampler(s.networkWidth, s.networkHeight, s.width, s.depth);
            image = new float[s.width * s.depth];
            images = new float[Math.multiplyExact(s.count, shape.pixels())];
            bone = new float[images.length];
        }

        /** Widens a window to a height that the network takes, mostly downwards, where the shadow is. */
        DepthWindow inNetworkRows(DepthWindow window) {
            double scale = (double) sizes.networkHeight / sizes.depth;
            int needed = Math.max(1, (int) Math.ceil(window.rows() * scale));
            int rows = Math.min(shape.height(), Math.max(FEWEST_ROWS, padded(needed)));
            int first = (int) (window.firstRow() * scale) - (rows - needed) / 3;
            first = Math.max(0, Math.min(first, sizes.networkHeight - rows));
            return new DepthWindow(first, first + rows);
        }

        private static int padded(int size) {
            return (size + Contract.SIZE_STEP - 1) / Contract.SIZE_STEP * Contract.SIZE_STEP;
        }
    }

    private final Model model;
    private final float[] tile = new float[TILE];
    private final float[] lowest = new float[TILE];
    private final float[] highest = new float[TILE];
    private @Nullable Buffers buffers;

    NetworkDetector(Model model) {
        this.model = model;
    }

    @Override
    public void detect(Slices slices, float[] probabilities) {
        detect(slices, probabilities, (shape, b) -> model.infer(shape, b.images, b.bone, OFFLINE_TIMEOUT));
    }

    @Override
    public void detectWithin(Slices slices, float[] probabilities, Duration realTimeLeft) {
        detect(slices, probabilities, (shape, b) -> model.inferInParallel(shape, b.images, b.bone, realTimeLeft));
    }

    private void detect(Slices slices, float[] probabilities, BiConsumer<Model.Shape, Buffers> inference) {
        Buffers b = buffersFor(slices);
        byte[] pixels = slices.pixels();
        for (int n = 0; n < slices.count(); n++) {
            int start = slices.offset(n, 0);
            for (int p = 0; p < b.image.length; p++) {
                b.image[p] = BRIGHTNESS[pixels[start + p] & 255];
            }
            b.there.resample(b.image, 0, slices.width(), b.images, n * b.shape.pixels(), b.shape.width());
        }
        List<DepthWindow> windows =
                slices.windows().stream().map(b::inNetworkRows).toList();
        int neighbourStep = Contract.neighbourStep(slices.elevationStepMetres());
        inference.accept(new Model.Shape(slices.count(), b.shape.height(), b.shape.width(), neighbourStep, windows), b);
        requireProbabilities(b.bone);
        for (int n = 0; n < slices.count(); n++) {
            b.back.resample(
                    b.bone, n * b.shape.pixels(), b.shape.width(), probabilities, slices.offset(n, 0), slices.width());
        }
    }

    private Buffers buffersFor(Slices slices) {
        var sizes = new Sizes(
                slices.count(),
                slices.width(),
                slices.depth(),
                networkPixels(slices.width() * slices.widthStepMetres()),
                networkPixels(slices.depth() * slices.depthStepMetres()));
        if (buffers == null || !buffers.sizes.equals(sizes)) {
            buffers = new Buffers(sizes);
        }
        return buffers;
    }

    private static int networkPixels(double metres) {
        long pixels = Math.round(metres / Contract.PIXEL_METRES);
        if (pixels > MAX_SIDE) {
            throw new BadInputException(String.format(
                    Locale.ROOT, "an ultrasound image cannot be %.0f mm across. Check its pixel size.", metres * 1000));
        }
        return (int) Math.max(1, pixels);
    }

    private void requireProbabilities(float[] bone) {
        Arrays.fill(lowest, 0);
        Arrays.fill(highest, 0);
        for (int start = 0; start < bone.length; start += TILE) {
            System.arraycopy(bone, start, tile, 0, TILE);
            widen(lowest, highest, tile);
        }
        for (int n = 0; n < TILE; n++) {
            if (!(lowest[n] >= -SLACK && highest[n] <= 1 + SLACK)) {
                throw new BadInputException(model.source() + ": the model gave "
                        + (lowest[n] < -SLACK ? lowest[n] : highest[n])
                        + ", which is no probability. End it with a sigmoid.");
            }
        }
    }

    /** The JIT vectorises this, since all three arrays share one index. A NaN stays. */
    private static void widen(float[] lowest, float[] highest, float[] values) {
        for (int n = 0; n < values.length; n++) {
            lowest[n] = Math.min(lowest[n], values[n]);
            highest[n] = Math.max(highest[n], values[n]);
        }
    }

    @Override
    public OptionalDouble unaidedThreshold() {
        return model.source().equals(OnnxModel.SHIPPED) ? OptionalDouble.of(SHIPPED_SURE) : OptionalDouble.empty();
    }

    @Override
    public String description() {
        return model.description();
    }

    @Override
    public void close() {
        model.close();
    }
}
