package org.sonodrill.segmentation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.segmentation.TinyOnnx.ANY;
import static org.sonodrill.segmentation.TinyOnnx.FLOAT;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;

/** With a model that gives back its input, what comes out shows what the network was shown. */
class OnnxDetectorTest {
    @TempDir
    Path folder;

    static Slices speckle(int count, int width, int depth, double stepMetres) {
        byte[] pixels = new byte[count * width * depth];
        new Random(width).nextBytes(pixels);
        return new Slices(count, width, depth, stepMetres, stepMetres, pixels);
    }

    static float[] brightness(Slices slices) {
        float[] brightness = new float[slices.pixels().length];
        for (int n = 0; n < brightness.length; n++) {
            brightness[n] = (slices.pixels()[n] & 255) / 255f;
        }
        return brightness;
    }

    static float[] detect(BoneDetector detector, Slices slices) {
        float[] probabilities = new float[slices.pixels().length];
        detector.detect(slices, probabilities);
        return probabilities;
    }

    @Test
    void imagesAtTheNetworksPixelSizePassUntouchedWhateverTheirSize() throws IOException {
        try (var detector = Detectors.onnx(TinyOnnx.of(folder, "Identity", "image", "bone", FLOAT, 1, 1, ANY, ANY))) {
            for (int[] size : new int[][] {{3, 167, 233}, {2, 64, 32}, {1, 1, 1}, {5, 33, 70}}) {
                Slices slices = speckle(size[0], size[1], size[2], 0.3f / 1000);
                assertArrayEquals(brightness(slices), detect(detector, slices));
            }
        }
    }

    @Test
    void aLiveFrameGetsTheVeryAnswerThatAReplayDoes() {
        try (var detector = Detectors.network()) {
            for (int count : new int[] {1, 2, 15}) {
                Slices slices = speckle(count, 60 + count, 90, 0.3f / 1000);
                float[] live = new float[slices.pixels().length];
                detector.detectWithin(slices, live, Duration.ofMillis(100));
                assertArrayEquals(detect(detector, slices), live);
            }
        }
    }

    @Test
    void anEchoStaysWhereItWasAtAnyPixelSize() throws IOException {
        var random = new Random(1);
        try (var detector = Detectors.onnx(TinyOnnx.of(folder, "Identity"))) {
            for (int trial = 0; trial < 30; trial++) {
                double across = random.nextDouble(0.05, 0.6);
                double down = random.nextDouble(0.05, 0.6);
                int width = (int) (20 / across);
                int depth = (int) (30 / down);
                double x = random.nextDouble(6, 14);
                double z = random.nextDouble(6, 24);
                byte[] pixels = new byte[width * depth];
                for (int n = 0; n < pixels.length; n++) {
                    int row = n / width;
                    double mm = Math.hypot(n % width * across - x, row * down - z);
                    pixels[n] = (byte) Math.round(255 * Math.exp(-mm * mm / 2));
                }

                float[] found = detect(detector, new Slices(1, width, depth, across / 1000, down / 1000, pixels));

                double mass = 0;
                double[] moment = new double[2];
                for (int n = 0; n < found.length; n++) {
                    int row = n / width;
                    mass += found[n];
                    moment[0] += found[n] * (n % width) * across;
                    moment[1] += found[n] * row * down;
                }
                assertArrayEquals(new double[] {x, z}, new double[] {moment[0] / mass, moment[1] / mass}, 0.01);
                assertEquals(2 * Math.PI, mass * across * down, 0.1);
            }
        }
    }

    @Test
    void detailFinerThanTheNetworksPixelsIsAveragedAndNotAliased() throws IOException {
        byte[] checks = new byte[300 * 300];
        for (int n = 0; n < checks.length; n++) {
            checks[n] = (byte) ((n + n / 300) % 2 * 255);
        }
        try (var detector = Detectors.onnx(TinyOnnx.of(folder, "Identity"))) {
            for (float value : detect(detector, new Slices(1, 300, 300, 0.00006, 0.00006, checks))) {
                assertEquals(0.5, value, 0.01);
            }
        }
    }

    @Test
    void theStandardDetectorIsTheShippedNetworkAndAnImagesResultDependsOnNothingElse() {
        Slices batch = speckle(3, 50, 90, 0.0003);
        int last = batch.offset(2, 0);
        var alone = new Slices(1, 50, 90, 0.0003, 0.0003, Arrays.copyOfRange(batch.pixels(), last, last + 50 * 90));
        try (var standard = Detectors.standard();
                var network = Detectors.network()) {
            assertEquals(network.description(), standard.description());
            assertArrayEquals(
                    Arrays.copyOfRange(detect(standard, batch), last, last + 50 * 90), detect(network, alone));
        }
    }

    @Test
    void aModelIsDescribedByItsContentAndNotItsName() throws IOException {
        try (var one = Detectors.onnx(TinyOnnx.of(folder, "Sigmoid"));
                var copy = Detectors.onnx(TinyOnnx.of(folder, "Sigmoid"));
                var other = Detectors.onnx(TinyOnnx.of(folder, "Relu"))) {
            assertEquals(one.description(), copy.description());
            assertNotEquals(one.description(), other.description());
        }
    }

    @Test
    void aModelThatBreaksTheContractIsRefusedWithTheCause() throws IOException {
        assertRefused("does not exist", folder.resolve("absent.onnx"));
        assertRefused("cannot load", Files.writeString(folder.resolve("weights.onnx"), "PK not a model"));
        assertRefused("cannot load", TinyOnnx.of(folder, "NoSuchOperator"));
        assertRefused("but has \"x\"", TinyOnnx.of(folder, "Relu", "x", "bone", FLOAT, ANY, 1, ANY, ANY));
        assertRefused("but has \"y\"", TinyOnnx.of(folder, "Relu", "image", "y", FLOAT, ANY, 1, ANY, ANY));
        assertRefused("double", TinyOnnx.of(folder, "Relu", "image", "bone", TinyOnnx.DOUBLE, ANY, 1, ANY, ANY));
        assertRefused("[any, 3, any, any]", TinyOnnx.of(folder, "Relu", "image", "bone", FLOAT, ANY, 3, ANY, ANY));
        assertRefused("[1, 1, 256, 192]", TinyOnnx.of(folder, "Relu", "image", "bone", FLOAT, 1, 1, 256, 192));
        assertRefused("[any, any, any]", TinyOnnx.of(folder, "Relu", "image", "bone", FLOAT, ANY, ANY, ANY));
        assertRefused("sigmoid", TinyOnnx.of(folder, "Neg"));
        assertRefused("NaN", TinyOnnx.of(folder, "Acosh"));
        assertRefused(
                "shape of its input", TinyOnnx.of(folder, "Transpose", "image", "bone", FLOAT, ANY, ANY, ANY, ANY));
    }

    @Test
    void anAbsurdPixelSizeAndAClosedDetectorAreErrorsAndNotCrashes() throws IOException {
        BoneDetector detector = Detectors.onnx(TinyOnnx.of(folder, "Identity"));
        assertThrows(BadInputException.class, () -> detect(detector, speckle(1, 100, 100, 0.3)));
        detector.close();
        detector.close();
        assertThrows(IllegalStateException.class, () -> detect(detector, speckle(1, 10, 10, 0.0003)));
    }

    private static void assertRefused(String cause, Path model) {
        String message = assertThrows(BadInputException.class, () -> Detectors.onnx(model))
                .getMessage();
        assertTrue(message.startsWith(model + ": ") && message.contains(cause) && !message.contains("\n"), message);
    }
}
