package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.formats.DicomSample.EXPLICIT;
import static org.sonodrill.formats.DicomSample.ORIENTATION;
import static org.sonodrill.formats.DicomSample.POSITION;
import static org.sonodrill.formats.DicomSample.SERIES;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Vec3;

class DicomTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {DicomSample.IMPLICIT, EXPLICIT, DicomSample.BIG_ENDIAN, DicomSample.DEFLATED})
    void readsASeriesByItsFolderOrAnyFile(String syntax) {
        List<Path> files = DicomSample.series(folder.resolve("study/series"), PLAIN, syntax, (k, slice) -> {});

        PLAIN.assertIs(VolumeFiles.read(folder));
        PLAIN.assertIs(VolumeFiles.read(files.get(3)));
    }

    @Test
    void readsBareDataSets() {
        for (int k = 0; k < 6; k++) {
            write(folder.resolve("" + k), DicomSample.slice(PLAIN, k).encode(DicomSample.IMPLICIT));
        }

        PLAIN.assertIs(VolumeFiles.read(folder));
    }

    @Test
    void readsAnEnhancedImageOfManyFrames() {
        DicomSample image = DicomSample.enhanced(IntStream.of(5, 0, 3, 1, 2, 4)
                .mapToObj(k -> DicomSample.slice(PLAIN, k))
                .toList());

        PLAIN.assertIs(VolumeFiles.read(write(folder.resolve("ct.dcm"), image.file(EXPLICIT))));
    }

    @Test
    void dropsUnusedBitsExtendsTheSignAndScalesEachSliceByItself() {
        series((k, slice) -> {
            slice.put(0x00280103, "US", new int[] {1}).put(0x00281053, "DS", "0.5");
            slice.put(0x00281052, "DS", "" + 100 * k);
            int[] pixels = slice.pixels();
            Arrays.setAll(pixels, n -> (2 * (pixels[n] - 1024 - 100 * k) & 0x0fff) | 0x5000);
        });

        PLAIN.assertIs(VolumeFiles.read(folder));
    }

    @Test
    void aTiltedGantryGivesAShearedGrid() {
        series((k, slice) -> slice.put(POSITION, "DS", "0\\" + 0.5 * k + "\\" + 2 * k));

        Vec3 step = VolumeFiles.read(folder).grid().stepK();

        assertEquals(0, step.distanceTo(Vec3.ofMillimetres(0, -0.5, 2)), 1e-12);
    }

    @Test
    void passesOverScoutsCopiesAndOtherFiles() throws IOException {
        Files.copy(series((k, slice) -> {}).get(2), folder.resolve("copy"));
        DicomSample scout = DicomSample.slice(PLAIN, 0)
                .put(0x00080008, "CS", "ORIGINAL\\PRIMARY\\LOCALIZER")
                .put(ORIENTATION, "DS", "1\\0\\0\\0\\0\\-1");
        write(folder.resolve("scout"), scout.file(EXPLICIT));
        write(folder.resolve("notes.txt"), "L2 left");
        write(folder.resolve("._IM1.dcm"), new byte[200]);
        Path directory = write(
                folder.resolve("DICOMDIR"),
                new DicomSample().put(0x00020002, "UI", "1.2.840.10008.1.3.10").file(EXPLICIT));

        PLAIN.assertIs(VolumeFiles.read(folder));
        PLAIN.assertIs(VolumeFiles.read(directory));
    }

    @Test
    void asksWhichOfTwoSeriesAndTakesAFileAsTheAnswer() {
        Path ours = series((k, slice) -> {}).get(0);
        for (int k = 0; k < 2; k++) {
            write(
                    folder.resolve("other" + k),
                    DicomSample.slice(PLAIN, k).put(SERIES, "UI", "2.25.8").file(EXPLICIT));
        }

        assertRefused("holds 2 DICOM series", () -> VolumeFiles.read(folder));
        PLAIN.assertIs(VolumeFiles.read(ours));
    }

    @Test
    void refusesSlicesThatMakeNoStack() {
        series((k, slice) -> slice.put(POSITION, "DS", DicomSample.position(PLAIN, k % 3)));
        assertRefused("two slices at one position", () -> VolumeFiles.read(folder));

        series((k, slice) -> slice.put(ORIENTATION, "DS", k == 4 ? "-1\\0\\0\\0\\1\\0" : "1\\0\\0\\0\\1\\0"));
        assertRefused("different size or orientation", () -> VolumeFiles.read(folder));

        series((k, slice) -> slice.put(POSITION, "DS", (k == 3 ? 2 : 0) + "\\0\\" + 2 * k));
        assertRefused("not on one line", () -> VolumeFiles.read(folder));

        series((k, slice) -> slice.put(POSITION, "DS", "0\\0\\" + (k == 5 ? 900 : 2 * k)));
        assertRefused("too uneven to be resampled", () -> VolumeFiles.read(folder));

        series((k, slice) -> slice.take(ORIENTATION));
        assertRefused("image orientation (0020,0037)", () -> VolumeFiles.read(folder));
    }

    @Test
    void saysHowToConvertASeriesInLossyJpeg() {
        DicomSample.series(folder, PLAIN, "1.2.840.10008.1.2.4.51", (k, slice) -> {});

        assertRefused("dcm2niix", () -> VolumeFiles.read(folder));
    }

    @Test
    void namesTheSliceThatIsCutShort() throws IOException {
        Path last = series((k, slice) -> {}).get(5);
        byte[] whole = Files.readAllBytes(last);
        for (int length = 132; length < whole.length; length += 2) {
            write(last, Arrays.copyOf(whole, length));

            assertRefused(last + ": is cut short", () -> VolumeFiles.read(folder));
        }
    }

    private List<Path> series(BiConsumer<Integer, DicomSample> change) {
        return DicomSample.series(folder, PLAIN, EXPLICIT, change);
    }
}
