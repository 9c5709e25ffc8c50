package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.DicomSample.EXPLICIT;
import static org.sonodrill.formats.DicomSample.PIXELS;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

class DicomCineTest {
    private static final byte[] GREY = {10, 20, 30, 40, 50, 50, 50, 50};

    @TempDir
    Path folder;

    @Test
    void onlyTheRegionOfTissueIsRead() {
        DicomSample[] regions = {region(3, 0, 0, 3, 1), region(1, 1, 0, 2, 2)};

        ImageFile image = open(screen("MONOCHROME2", GREY).put(0x00186011, "SQ", regions), EXPLICIT);

        assertEquals(List.of(20.0, 30.0, 50.0, 50.0), values(image));
        assertEquals(0.1e-3, image.grid().stepI().norm(), 1e-12);
        assertEquals(0.2e-3, image.grid().stepJ().norm(), 1e-12);
        assertTrue(image.warnings().get(0).contains("column 1 and row 0"));
    }

    @Test
    void everyKindOfPixelGivesTheSameGrey() {
        List<Double> grey = values(open(screen("MONOCHROME2", GREY), EXPLICIT));
        byte[] interleaved = new byte[3 * GREY.length];
        byte[] pairs = new byte[2 * GREY.length];
        byte[] inverted = new byte[GREY.length];
        for (int n = 0; n < GREY.length; n++) {
            Arrays.fill(interleaved, 3 * n, 3 * n + 3, GREY[n]);
            pairs[n / 2 * 4 + n % 2] = GREY[n];
            inverted[n] = (byte) (255 - GREY[n]);
        }
        int[] falling = IntStream.range(0, 256).map(n -> 257 * (255 - n)).toArray();
        byte[] segment = {3, 10, 20, 30, 40, -3, 50, 0};
        byte[] header = little(64).putInt(1).putInt(64).array();

        assertEquals(List.of(10.0, 20.0, 30.0, 40.0, 50.0, 50.0, 50.0, 50.0), grey);
        for (DicomSample sample : List.of(
                screen("RGB", interleaved),
                screen("RGB", join(GREY, GREY, GREY)).put(0x00280006, "US", new int[] {1}),
                screen("YBR_FULL_422", pairs),
                screen("MONOCHROME1", inverted),
                screen("PALETTE COLOR", inverted)
                        .put(0x00281101, "US", new int[] {256, 0, 16})
                        .put(0x00281201, "OW", falling)
                        .put(0x00281202, "OW", falling)
                        .put(0x00281203, "OW", falling))) {
            assertEquals(grey, values(open(sample, EXPLICIT)));
        }
        DicomSample packed = screen("MONOCHROME2", join(item(0), item(72), header, segment));
        assertEquals(grey, values(open(packed, DicomSample.RUN_LENGTH)));
    }

    @Test
    void aRealCineIsTheSamePlainAndAsColourJpeg() throws IOException {
        Path jpeg = SharedData.path("data/reported/us-dicom-colour/cine.dcm");
        ImageFile plain = VolumeFiles.open(SharedData.path("data/reported/us-dicom-grey/cine.dcm"));
        ImageFile colour = VolumeFiles.open(jpeg);

        for (ImageFile cine : List.of(plain, colour)) {
            assertEquals(List.of(466, 614, 3), cine.size());
            assertEquals(0.085e-3, cine.grid().stepJ().norm(), 1e-12);
        }
        Volume a = plain.volume(0);
        Volume b = colour.volume(0);
        assertTrue(IntStream.range(0, 466 * 614 * 3).allMatch(n -> Math.abs(a.at(n) - b.at(n)) < 16));
        Path cut = write(folder.resolve("cut.dcm"), (Object) Arrays.copyOf(Files.readAllBytes(jpeg), 200_000));
        assertRefused("cut short", () -> VolumeFiles.open(cut));
        assertRefused("flat frames", () -> VolumeFiles.read(jpeg));
    }

    private static DicomSample screen(String photometric, byte[] pixels) {
        return new DicomSample()
                .put(0x00080060, "CS", "US")
                .put(0x00280004, "CS", photometric)
                .put(0x00280010, "US", new int[] {2})
                .put(0x00280011, "US", new int[] {4})
                .put(0x00280100, "US", new int[] {8})
                .put(PIXELS, "OB", pixels);
    }

    private static DicomSample region(int format, int left, int top, int right, int bottom) {
        return new DicomSample()
                .put(0x00186012, "US", new int[] {format})
                .put(0x00186014, "US", new int[] {1})
                .put(0x00186018, "UL", new int[] {left, 0})
                .put(0x0018601A, "UL", new int[] {top, 0})
                .put(0x0018601C, "UL", new int[] {right, 0})
                .put(0x0018601E, "UL", new int[] {bottom, 0})
                .put(0x00186024, "US", new int[] {3})
                .put(0x00186026, "US", new int[] {3})
                .put(0x0018602C, "FD", little(8).putDouble(0.01).array())
                .put(0x0018602E, "FD", little(8).putDouble(0.02).array());
    }

    private static byte[] item(int length) {
        return little(8).putInt(0xE000FFFE).putInt(length).array();
    }

    private static ByteBuffer little(int length) {
        return ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    }

    private ImageFile open(DicomSample sample, String syntax) {
        return VolumeFiles.open(write(folder.resolve("us.dcm"), (Object) sample.file(syntax)));
    }

    private static List<Double> values(ImageFile image) {
        return IntStream.range(0, image.grid().voxelCount())
                .mapToObj(image.volume(0)::at)
                .toList();
    }
}
