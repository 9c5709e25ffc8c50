package org.sonodrill.segmentation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.segmentation.OnnxDetectorTest.brightness;
import static org.sonodrill.segmentation.OnnxDetectorTest.detect;
import static org.sonodrill.segmentation.OnnxDetectorTest.speckle;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.v1.kserve.ModelInferRequest;

@Timeout(120)
class TritonDetectorTest {
    private static final Slices SLICES = speckle(10, 40, 70, 0.0003);

    private final InferenceServer server = new InferenceServer();
    private InetSocketAddress address;

    @BeforeEach
    void start() throws IOException {
        address = server.start();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void sendsPaddedImagesInBatchesAsLargeAsTheServerTakes() {
        server.maxBatchSize = 4;
        try (var detector = Detectors.triton(address, "bone")) {
            server.requests.clear();

            assertArrayEquals(brightness(SLICES), detect(detector, SLICES));

            assertEquals(
                    List.of(2L, 4L, 4L),
                    server.requests.stream()
                            .map(request -> request.getInputs(0).getShape(0))
                            .sorted()
                            .toList());
            ModelInferRequest request = server.requests.get(0);
            assertEquals(
                    List.of(1L, 96L, 64L), request.getInputs(0).getShapeList().subList(1, 4));
            FloatBuffer sent = request.getRawInputContents(0)
                    .asReadOnlyByteBuffer()
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asFloatBuffer();
            for (int n = 0; n < sent.limit(); n++) {
                assertTrue((n % 64 < 40 && n / 64 % 96 < 70) || sent.get(n) == 0);
            }
        }
    }

    @Test
    void takesAnAnswerLargerThanGrpcAllowsByDefault() {
        Slices volume = speckle(25, 167, 233, 0.0003);
        try (var detector = Detectors.triton(address, "bone")) {
            assertArrayEquals(brightness(volume), detect(detector, volume));
        }
    }

    @Test
    void worksWithAServerThatHasNoneOfTritonsHabits() {
        server.maxBatchSize = 0;
        try (var detector = Detectors.triton(address, "bone")) {
            assertArrayEquals(brightness(SLICES), detect(detector, SLICES));
        }
    }

    @Test
    void handsTheDeadlineOnAndGivesUpWhenItPasses() {
        try (var detector = Detectors.triton(address, "bone")) {
            float[] out = new float[SLICES.pixels().length];
            detector.detectWithin(SLICES, out, Duration.ofSeconds(1000));
            long micros = server.requests.get(1).getParametersOrThrow("timeout").getInt64Param();
            assertTrue(server.hadDeadline && micros > 800_000_000 && micros <= 1_000_000_000, micros + " µs");

            server.hangs = true;
            assertThrows(
                    DetectorUnavailableException.class,
                    () -> detector.detectWithin(SLICES, out, Duration.ofMillis(50)));

            server.hangs = false;
            assertArrayEquals(brightness(SLICES), detect(detector, SLICES));
        }
    }

    @Test
    void refusesAtTheStartAWrongModelOrAServerThatIsDown() throws InterruptedException {
        assertRefused("unknown model", () -> Detectors.triton(address, "liver"));
        server.inputName = "volume";
        assertRefused("but has \"volume\"", () -> Detectors.triton(address, "bone"));
        assertRefused("but has \"volume\"", () -> Detectors.tritonWhenUp(address, "bone"));
        server.stop();
        assertRefused("Start the server", () -> Detectors.triton(address, "bone"));
    }

    @Test
    void refusesAnAnswerThatIsNotWhatItAskedFor() {
        try (var detector = Detectors.triton(address, "bone")) {
            server.damage = answer -> answer.setRawOutputContents(1, ByteString.copyFrom(new byte[12]));
            assertRefused("float32 values", () -> detect(detector, SLICES));
            server.damage = answer ->
                    answer.setOutputs(1, answer.getOutputs(1).toBuilder().setDatatype("INT32"));
            assertRefused("float32 values", () -> detect(detector, SLICES));
            server.damage = answer -> answer.removeOutputs(1);
            assertRefused("shape", () -> detect(detector, SLICES));
        }
    }

    @Test
    void findsAServerThatComesUpLateAndChecksItsModelAgainAfterARestart() throws Exception {
        server.stop();
        try (var detector = Detectors.tritonWhenUp(address, "bone")) {
            server.start();
            assertArrayEquals(brightness(SLICES), onceAvailable(detector));

            server.stop();
            assertThrows(DetectorUnavailableException.class, () -> detect(detector, SLICES));
            server.inputName = "volume";
            server.start();
            assertRefused("but has \"volume\"", () -> onceAvailable(detector));
        }
    }

    private static float[] onceAvailable(BoneDetector detector) throws InterruptedException {
        while (true) {
            try {
                return detect(detector, SLICES);
            } catch (DetectorUnavailableException notYet) {
                Thread.sleep(50);
            }
        }
    }

    private void assertRefused(String cause, Executable call) {
        String message = assertThrows(BadInputException.class, call).getMessage();
        assertTrue(message.contains(":" + address.getPort()) && message.contains(cause), message);
    }
}
