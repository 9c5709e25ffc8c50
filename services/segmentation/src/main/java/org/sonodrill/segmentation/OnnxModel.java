package org.sonodrill.segmentation;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** A network run by ONNX Runtime on the caller's thread alone. */
final class OnnxModel implements Model {
    private static final int MAX_FILE_BYTES = 1 << 30;

    private interface Loader {
        OrtSession load(OrtEnvironment runtime, OrtSession.SessionOptions options) throws OrtException;
    }

    private final String source;
    private final String description;
    private final OrtEnvironment runtime;
    private final OrtSession session;
    private FloatBuffer input = FloatBuffer.allocate(0);
    private FloatBuffer output = FloatBuffer.allocate(0);
    private long[] checkedShape = {};
    private boolean closed;

    private OnnxModel(String source, MessageDigest hash, Loader loader) {
        this.source = source;
        description = "network " + HexFormat.of().formatHex(hash.digest(), 0, 6);
        try {
            runtime = runtime();
            session = open(runtime, loader);
            try {
                Contract.check(source, ports(session.getInputInfo()), ports(session.getOutputInfo()));
            } catch (BadInputException e) {
                session.close();
                throw e;
            }
        } catch (OrtException e) {
            throw new BadInputException(
                    source + ": ONNX Runtime cannot load it (" + reason(e) + "). Export the model again, as ONNX.", e);
        }
    }

    static OnnxModel shipped() {
        try (InputStream in = OnnxModel.class.getResourceAsStream("bone.onnx")) {
            if (in == null) {
                throw new BadInputException("this build holds no network. Use --detector classical, or --model.");
            }
            byte[] bytes = in.readAllBytes();
            return new OnnxModel(
                    "the shipped network", sha256(bytes), (runtime, options) -> runtime.createSession(bytes, options));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static OnnxModel of(Path file) {
        MessageDigest hash = sha256(InputFiles.bytes(file, MAX_FILE_BYTES));
        // PyTorch puts the weights beside the graph, where ONNX Runtime finds them if it is given the path.
        Path weights = Path.of(file + ".data");
        if (Files.isRegularFile(weights) && weights.toFile().length() > 0) {
            hash.update(InputFiles.bytes(weights, MAX_FILE_BYTES));
        }
        return new OnnxModel(
                file.toString(), hash, (runtime, options) -> runtime.createSession(file.toString(), options));
    }

    private static MessageDigest sha256(byte[] bytes) {
        try {
            MessageDigest hash = MessageDigest.getInstance("SHA-256");
            hash.update(bytes);
            return hash;
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JVM has SHA-256", e);
        }
    }

    private static OrtEnvironment runtime() throws OrtException {
        try {
            // Its errors reach us as exceptions, so its own log would only repeat them.
            var runtime = OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
            runtime.setTelemetry(false);
            return runtime;
        } catch (LinkageError e) {
            throw new BadInputException(
                    "ONNX Runtime does not load on this computer (" + e + "). Use --detector classical, or --triton.",
                    e);
        }
    }

    private static OrtSession open(OrtEnvironment runtime, Loader loader) throws OrtException {
        try (var options = new OrtSession.SessionOptions()) {
            // The other cores belong to the arms' control loops.
            options.setIntraOpNumThreads(1);
            options.setInterOpNumThreads(1);
            options.addConfigEntry("session.intra_op.allow_spinning", "0");
            options.setDeterministicCompute(true);
            options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
            return loader.load(runtime, options);
        }
    }

    private static List<Contract.Port> ports(Map<String, NodeInfo> nodes) {
        return nodes.values().stream().map(OnnxModel::port).toList();
    }

    private static Contract.Port port(NodeInfo node) {
        if (!(node.getInfo() instanceof TensorInfo tensor)) {
            return new Contract.Port(node.getName(), "not a tensor", List.of());
        }
        String type = tensor.type == OnnxJavaType.FLOAT ? Contract.FLOAT32 : tensor.type.name();
        return new Contract.Port(node.getName(), type.toLowerCase(Locale.ROOT), list(tensor.getShape()));
    }

    private static List<Long> list(long[] shape) {
        return Arrays.stream(shape).boxed().toList();
    }

    /** Image by image, so that the layers stay in the cache and an image's result does not depend on its batch. */
    @Override
    public synchronized void infer(Shape shape, float[] images, float[] bone, Duration realTimeLeft) {
        if (closed) {
            throw new IllegalStateException("the detector is closed");
        }
        int pixels = shape.pixels();
        long[] one = {1, 1, shape.height(), shape.width()};
        if (input.capacity() != pixels) {
            input = direct(pixels);
            output = direct(pixels);
        }
        try (OnnxTensor image = OnnxTensor.createTensor(runtime, input, one);
                OnnxTensor answer = OnnxTensor.createTensor(runtime, output, one)) {
            for (int n = 0; n < shape.count(); n++) {
                input.put(0, images, n * pixels, pixels);
                if (Arrays.equals(one, checkedShape)) {
                    session.run(Map.of(Contract.INPUT, image), Map.of(Contract.OUTPUT, answer))
                            .close();
                } else {
                    runAndCheckShape(image, one);
                }
                output.get(0, bone, n * pixels, pixels);
            }
        } catch (OrtException e) {
            throw new BadInputException(
                    source + ": the model fails on an image of " + list(one) + " (" + reason(e)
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
            output.put(0, answer.getFloatBuffer(), 0, output.capacity());
            checkedShape = shape;
        }
    }

    private static FloatBuffer direct(int floats) {
        return ByteBuffer.allocateDirect(Float.BYTES * floats)
                .order(ByteOrder.nativeOrder())
                .asFloatBuffer();
    }

    private static String reason(OrtException e) {
        return String.valueOf(e.getMessage())
                .replaceFirst("^Error code - \\w+ - message: ", "")
                .replaceAll("\\s+", " ")
                .strip();
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public String description() {
        return description;
    }

    /** Waits for a run on another thread, which would otherwise be left with freed native memory. */
    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            try {
                session.close();
            } catch (OrtException e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
