package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.DicomSample.PIXELS;
import static org.sonodrill.formats.DicomSample.POSITION;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sonodrill.formats.DicomSample.Fragments;
import org.sonodrill.formats.codec.Codec;
import org.sonodrill.formats.codec.CodedFrame;
import org.sonodrill.formats.codec.Encoders;
import org.sonodrill.imaging.Volume;

class DicomCompressionTest {
    private static final Map<Codec, String> SYNTAXES = Map.of(
            Codec.RLE, DicomSample.RUN_LENGTH,
            Codec.JPEG_LOSSLESS, "1.2.840.10008.1.2.4.57",
            Codec.JPEG_LS, "1.2.840.10008.1.2.4.81",
            Codec.JPEG_2000, "1.2.840.10008.1.2.4.91");

    @TempDir
    Path folder;

    /** Returns an enhanced image that states so many frames, and holds so many copies of one, in fragments. */
    static byte[] enhanced(CodedFrame frame, int stated, int copies, int fragmentBytes, boolean signed) {
        byte[] bytes = frame.bytes();
        List<byte[]> fragments = IntStream.iterate(0, at -> at < bytes.length, at -> at + fragmentBytes)
                .mapToObj(at -> Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + fragmentBytes)))
                .toList();
        var all = new Fragments(Collections.nCopies(copies, fragments).stream()
                .flatMap(List::stream)
                .toList());
        return DicomSample.enhanced(IntStream.range(0, stated)
                        .mapToObj(k -> DicomSample.slice(PLAIN, k))
                        .toList())
                .word(0x00280010, frame.format().rows())
                .word(0x00280011, frame.format().columns())
                .word(0x00280100, frame.format().bitsAllocated())
                .word(0x00280101, frame.bits())
                .word(0x00280102, frame.bits() - 1)
                .word(0x00280103, signed ? 1 : 0)
                .put(PIXELS, "OB", all)
                .file(SYNTAXES.get(frame.codec()));
    }

    @ParameterizedTest
    @EnumSource(Codec.class)
    void readsEveryDepthSignedOrNotInAnyNumberOfFramesAndFragments(Codec codec) {
        var random = new SplittableRandom(3);
        for (CodedFrame frame : framesOf(codec)) {
            for (boolean signed : List.of(
                    frame.format().signed(),
                    frame.tolerance() == 0 || frame.format().signed())) {
                int frames = random.nextInt(1, 4);
                int fragmentBytes = codec == Codec.RLE && frames > 1 ? 1 << 16 : 2 * random.nextInt(20, 400);
                Path file = write(folder.resolve("ct.dcm"), enhanced(frame, frames, frames, fragmentBytes, signed));

                Volume volume = VolumeFiles.read(file);

                int[] samples = frame.samples();
                int unused = signed ? Integer.SIZE - frame.bits() : 0;
                assertEquals(frames * samples.length, volume.grid().voxelCount());
                for (int n = 0; n < frames * samples.length; n++) {
                    double expected = (samples[n % samples.length] << unused >> unused) - 1024;
                    assertEquals(expected, volume.at(n), frame.tolerance(), frame::toString);
                }
            }
        }
    }

    @Test
    void readsAThousandFramesInAnyOrder() {
        var random = new SplittableRandom(1);
        List<byte[]> fragments = new ArrayList<>();
        List<DicomSample> slices = new ArrayList<>();
        for (int n = 0; n < 1000; n++) {
            int k = n * 337 % 1000;
            slices.add(DicomSample.slice(PLAIN, 0).put(POSITION, "DS", "0\\0\\" + k));
            fragments.add(Encoders.runLength(IntStream.range(k, k + 20).toArray(), 2, random));
        }
        DicomSample image = DicomSample.enhanced(slices).put(PIXELS, "OB", new Fragments(fragments));

        Volume volume = VolumeFiles.read(write(folder.resolve("ct.dcm"), image.file(DicomSample.RUN_LENGTH)));

        for (int k = 0; k < 1000; k++) {
            assertEquals(k + 19 - 1024, volume.at(3, 4, k));
        }
    }

    @ParameterizedTest
    @EnumSource(Codec.class)
    void refusesMoreOrFewerFramesThanStatedAndAFileThatIsCut(Codec codec) {
        CodedFrame frame = framesOf(codec).get(0);
        Path file = folder.resolve("ct.dcm");
        int fragmentBytes = codec == Codec.RLE ? 1 << 16 : 200;

        write(file, enhanced(frame, 3, 2, fragmentBytes, false));
        assertRefused("is cut short", () -> VolumeFiles.read(file));

        write(file, enhanced(frame, 2, 3, fragmentBytes, false));
        assertRefused("more frames than it states", () -> VolumeFiles.read(file));

        byte[] whole = enhanced(frame, 2, 2, fragmentBytes, false);
        write(file, Arrays.copyOf(whole, whole.length - 300));
        assertRefused("is cut short", () -> VolumeFiles.read(file));
    }

    @Test
    void refusesAHugeFrameBeforeDecodingIt() {
        DicomSample slice = DicomSample.slice(PLAIN, 0)
                .word(0x00280010, 40_000)
                .word(0x00280011, 40_000)
                .put(PIXELS, "OB", new Fragments(List.of(new byte[100])));
        Path file = write(folder.resolve("ct.dcm"), slice.file(SYNTAXES.get(Codec.JPEG_2000)));

        assertRefused("over the limit of 4096 x 4096", () -> VolumeFiles.read(file));
    }

    @Test
    void saysThatASeriesWasCompressedWithLoss() {
        DicomSample.series(folder, PLAIN, DicomSample.EXPLICIT, (k, slice) -> slice.put(0x00282110, "CS", "01"));

        assertTrue(VolumeFiles.open(folder).warnings().get(0).contains("compressed with loss"));
    }

    static List<CodedFrame> framesOf(Codec codec) {
        return CodedFrame.all().stream().filter(frame -> frame.codec() == codec).toList();
    }
}
