package org.sonodrill.segmentation;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.sonodrill.files.BadInputException;

/**
 * One thread's way through a session. It runs image by image, so that the layers stay in the cache, and an image's
 * result depends neither on its batch nor on its worker.
 */
final class OnnxWorker {
    private final String source;
    private final OrtEnvironment runtime;
    private final OrtSession session;
    private final int channels;
    private final Set<List<Long>> checkedShapes = new HashSet<>();
    private FloatBuffer input = FloatBuffer.allocate(0);
    private FloatBuffer output = FloatBuffer.allocate(0);

    OnnxWorker(String source, OrtEnvironment runtime, OrtSession session, int channels) {
        this.channels = channels;
        this.source = source;
        this.runtime = runtime;
        this.session = session;
    }

    /** Takes images by the counter, which other workers may share, until none is left. */
    void run(Model.Shape shape, float[] images, float[] bone, AtomicInteger next) {
        if (output.capacity() < shape.pixels()) {
            input = direct(channels * shape.pixels());
            output = direct(shape.pixels());
        }
        // A network of one channel may be anyone's, and may never have seen a window.
        boolean windowed =
                channels == Contract.WITH_NEIGHBOURS && !shape.windows().isEmpty();
        for (int n = next.getAndIncrement(); n < shape.count(); n = next.getAndIncrement()) {
            DepthWindow window = windowed ? shape.windows().get(n) : new DepthWindow(0, shape.height());
            int skipped = window.firstRow() * shape.width();
            int pixels = window.rows() * shape.width();
            for (int channel = 0; channel < channels; channel++) {
                input.put(
                        channel * pixels,
                        images,
                        shape.imageFor(n, channel, channels) * shape.pixels() + skipped,
                        pixels);
            }
            run(window.rows(), shape.width());
            int start = n * shape.pixels();
            Arrays.fill(bone, start, start + skipped, 0);
            output.get(0, bone, start + skipped, pixels);
            Arrays.fill(bone, start + skipped + pixels, start + shape.pixels(), 0);
        }
    }

    private void run(int height, int width) {
        long[] sent = {1, channels, height, width};
        long[] one = {1, 1, height, width};
        try (OnnxTensor image = OnnxTensor.createTensor(runtime, input.slice(0, channels * height * width), sent);
                OnnxTensor answer = OnnxTensor.createTensor(runtime, output.slice(0, height * width), one)) {
            if (checkedShapes.contains(list(one))) {
                session.run(Map.of(Contract.INPUT, image), Map.of(Contract.OUTPUT, answer))
                        .close();
            } else {
                runAndCheckShape(image, one);
            }
        } catch (OrtException e) {
            throw new BadInputException(
                    source + ": the model fails on an image of " + list(sent) + " (" + reason(e)
                            + "). It must take any height and width that are multiples of " + Contract.SIZE_STEP + ".",
                    e);
        }
    }

    /** Lets the model make its own output. Writing straight into ours is quicker, but hides what shape it wanted. */
    private void runAndCheckShape(OnnxTensor image, long[] shape) throws OrtException {
        try (OrtSession.Result result = session.run(Map.of(Contract.INPUT, image), Set.of(Contract.OUTPUT))) {
            var answer = (OnnxTensor) result.get(0);
            if (!Arrays.equals(shape, answer.getInfo().getShape())) {
                throw Contract.wrongShape(
                        source, list(shape), list(answer.getInfo().getShape()));
            }
            output.put(0, answer.getFloatBuffer(), 0, (int) (shape[2] * shape[3]));
            checkedShapes.add(list(shape));
        }
    }

    private static FloatBuffer direct(int floats) {
        return ByteBuffer.allocateDirect(Float.BYTES * floats)
                .order(ByteOrder.nativeOrder())
                .asFloatBuffer();
    }

    static String reason(OrtException e) {
        return String.valueOf(e.getMessage())
                .replaceFirst("^Error code - \\w+ - message: ", "")
                .replaceAll("\\s+", " ")
                .strip();
    }

    static List<Long> list(long[] shape) {
        return Arrays.stream(shape).boxed().toList();
    }
}
