package org.sonodrill.formats.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class CodecTest {
    private static final int ROUNDS = Integer.getInteger("sonodrill.rounds", 80);

    static List<CodedFrame> frames() {
        return CodedFrame.all();
    }

    @ParameterizedTest
    @MethodSource("frames")
    void decodesAsTheEncodersOwnLibraryDoes(CodedFrame frame) throws IOException {
        int[] samples = frame.codec().decode(frame.bytes(), frame.format());

        int[] expected = frame.samples();
        assertEquals(expected.length, samples.length);
        for (int n = 0; n < expected.length; n++) {
            assertEquals((double) expected[n], samples[n], frame.tolerance(), "pixel " + n);
        }
    }

    @Test
    void decodesTheExampleOfTheJpegLsStandard() throws IOException {
        // T.87, H.3
        byte[] frame = HexFormat.of()
                .parseHex("ffd8fff7000b080004000401011100ffda0008010100000000"
                        + "c000006c80208e01c00000574000006ee6000001bc18000005d800009160ffd9");

        assertArrayEquals(
                new int[] {0, 0, 90, 74, 68, 50, 43, 205, 64, 145, 145, 145, 100, 145, 145, 145},
                Codec.JPEG_LS.decode(frame, new FrameFormat(4, 4, 8, false)));
    }

    @Test
    void anyPictureComesBackFromRleAndLosslessJpeg() throws IOException {
        for (int seed = 0; seed < ROUNDS; seed++) {
            var random = new SplittableRandom(seed);
            int bits = random.nextInt(2, 17);
            int bytes = (bits + 7) / 8 * random.nextInt(1, 3);
            var format = new FrameFormat(random.nextInt(1, 40), random.nextInt(1, 25), 8 * bytes, false);
            int[] samples = new int[format.area()];
            // Runs, noise, and the largest difference that there is.
            Arrays.setAll(samples, n -> switch (n == 0 ? 0 : random.nextInt(6)) {
                case 0 -> random.nextInt(1 << bits);
                case 1 -> samples[n - 1] ^ 1 << (bits - 1);
                default -> samples[n - 1];
            });
            byte[] jpeg = Encoders.jpegLossless(samples, format.columns(), bits, 1 + seed % 7, random.nextInt(4));

            assertArrayEquals(samples, Codec.JPEG_LOSSLESS.decode(jpeg, format), "seed " + seed);
            assertArrayEquals(samples, Codec.RLE.decode(Encoders.runLength(samples, bytes, random), format));
        }
    }

    @ParameterizedTest
    @EnumSource(Codec.class)
    void aFrameThatIsCutAnywhereBeforeItsEndMarkerIsRefused(Codec codec) {
        var random = new SplittableRandom(1);
        for (CodedFrame frame : framesOf(codec)) {
            byte[] whole = frame.bytes();
            for (int length = whole.length - 4; length >= 0; length -= random.nextInt(1, 30)) {
                byte[] cut = Arrays.copyOf(whole, length);

                assertThrows(IOException.class, () -> codec.decode(cut, frame.format()), frame + " cut to " + length);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Codec.class)
    void aDamagedFrameIsRefusedOrGivesAFrameOfItsSize(Codec codec) {
        int refused = 0;
        for (CodedFrame frame : framesOf(codec)) {
            for (int seed = 0; seed < ROUNDS; seed++) {
                var random = new SplittableRandom(seed);
                byte[] bytes = frame.bytes();
                for (int blows = random.nextInt(1, 4); blows > 0; blows--) {
                    bytes[random.nextInt(random.nextBoolean() ? 100 : bytes.length)] = (byte) random.nextInt(256);
                }
                try {
                    assertEquals(frame.format().area(), codec.decode(bytes, frame.format()).length);
                } catch (IOException e) {
                    refused++;
                } catch (RuntimeException e) {
                    throw new AssertionError(frame + ", seed " + seed, e);
                }
            }
        }
        assertTrue(refused > framesOf(codec).size() * ROUNDS / 10, "only " + refused + " were refused");
    }

    @ParameterizedTest
    @EnumSource(Codec.class)
    void refusesAFrameOfAnotherSizeThanTheHeaders(Codec codec) {
        CodedFrame frame = framesOf(codec).get(0);
        var larger = new FrameFormat(4096, 4096, frame.format().bitsAllocated(), false);

        assertThrows(IOException.class, () -> codec.decode(frame.bytes(), larger));
    }

    @Test
    void namesThePartOfJpeg2000ThatItLacks() {
        CodedFrame frame = framesOf(Codec.JPEG_2000).get(0);
        // The comment becomes the capabilities of part 15.
        byte[] bytes =
                HexFormat.of().parseHex(HexFormat.of().formatHex(frame.bytes()).replaceFirst("ff64", "ff50"));

        var refusal =
                assertThrows(UnsupportedCodingException.class, () -> Codec.JPEG_2000.decode(bytes, frame.format()));

        assertEquals("high-throughput JPEG 2000", refusal.getMessage());
    }

    private static List<CodedFrame> framesOf(Codec codec) {
        return frames().stream().filter(frame -> frame.codec() == codec).toList();
    }
}
