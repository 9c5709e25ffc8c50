package org.sonodrill.release;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import java.io.IOException;
import java.io.InputStream;
import java.nio.FloatBuffer;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;

/**
 * How this machine rounds, as digests of fixed sums. Java fixes the last bit of + − × ÷ √, but not that of {@link Math}'s
 * other functions, and ONNX Runtime picks its kernels by processor. None of Sonodrill's code takes part, so a change to
 * it cannot pass for another machine.
 */
record Arithmetic(String math, String network) {
    private static final int SIDE = 128;

    static Arithmetic ofThisMachine() throws IOException, OrtException {
        return new Arithmetic(mathDigest(), networkDigest());
    }

    private static String mathDigest() {
        return digest(new Random(1)
                .doubles(20_000, 0, 1)
                .flatMap(x -> DoubleStream.of(
                        Math.sin(20 * x),
                        Math.cos(20 * x),
                        Math.tan(x),
                        Math.asin(x),
                        Math.acos(x),
                        Math.atan2(x, 0.3),
                        Math.exp(-9 * x),
                        Math.log(x),
                        Math.log10(x),
                        Math.pow(x, 1.7),
                        Math.hypot(x, 0.3),
                        Math.log1p(x),
                        Math.cbrt(x))));
    }

    private static String networkDigest() throws IOException, OrtException {
        var random = new Random(1);
        var image = FloatBuffer.allocate(SIDE * SIDE);
        while (image.hasRemaining()) {
            image.put(random.nextFloat());
        }
        var runtime = OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
        runtime.setTelemetry(false);
        try (InputStream model = Arithmetic.class.getResourceAsStream("/org/sonodrill/segmentation/bone.onnx");
                var options = new OrtSession.SessionOptions()) {
            options.setIntraOpNumThreads(1);
            options.setDeterministicCompute(true);
            try (OrtSession session = runtime.createSession(model.readAllBytes(), options);
                    var input = OnnxTensor.createTensor(runtime, image.flip(), new long[] {1, 1, SIDE, SIDE});
                    var output = session.run(
                            Map.of(session.getInputNames().iterator().next(), input))) {
                FloatBuffer bone = ((OnnxTensor) output.get(0)).getFloatBuffer();
                return digest(DoubleStream.generate(bone::get).limit(bone.remaining()));
            }
        }
    }

    private static String digest(DoubleStream values) {
        return Long.toHexString(values.mapToLong(Double::doubleToLongBits).reduce(1, (hash, bits) -> 31 * hash + bits));
    }
}
