package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.DicomSample.EXPLICIT;
import static org.sonodrill.formats.DicomSample.ORIENTATION;
import static org.sonodrill.formats.DicomSample.POSITION;
import static org.sonodrill.formats.DicomSample.SERIES;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.imaging.Volume;

/** Folders and zips as hospitals export them, with more in them than one clean series. */
class DicomExportTest {
    private static final int INSTANCE = 0x00080018;
    private static final int MODALITY = 0x00080060;
    private static final int ACQUISITION = 0x00200012;
    private static final String SAGITTAL = "0\\1\\0\\0\\0\\-1";

    @TempDir
    Path folder;

    @TempDir
    Path elsewhere;

    private final List<String> notes = new ArrayList<>();

    @Test
    void listsEverySeriesAndTakesANumberADescriptionOrAPartOfIt() {
        for (int number = 10; number < 40; number++) {
            series(number, "Soft tissue 2.0 phase " + number, (k, slice) -> slice.pixels()[0] = 0);
        }
        series(2, "Wirbelsäule  Bone", (k, slice) -> {});

        String listing = assertThrows(BadInputException.class, () -> read(null)).getMessage();

        assertEquals(32, listing.lines().count());
        assertTrue(listing.contains("39    \"Soft tissue 2.0 phase 39\" (CT, 6 axial slices, 2.00 mm apart)"), listing);
        for (String wanted : List.of("2", "wirbelsäule bone", "BONE", "2.25.2")) {
            PLAIN.assertIs(read(wanted));
        }
        assertEquals(-1024, read("phase 17").at(0));
        assertRefused("holds 10 DICOM series called \"phase 1\"", () -> read("phase 1"));
        assertRefused("holds no DICOM series called \"3\"", () -> read("3"));
    }

    @Test
    void aSeriesThatCannotBeReadMattersOnlyIfItIsChosen() {
        series(2, "Bone", (k, slice) -> {});
        series(3, "Broken", (k, slice) -> slice.take(ORIENTATION));

        PLAIN.assertIs(read("bone"));
        assertRefused("holds 2 DICOM series", () -> read(null));
        assertRefused("image orientation", () -> read("3"));
    }

    @Test
    void takesTheOnlyCtAndSaysSo() {
        series(2, "Bone", (k, slice) -> {});
        series(3, "Uptake", (k, slice) -> slice.put(MODALITY, "CS", "PT").pixels()[0] = 0);
        series(4, "Dose", (k, slice) -> slice.put(MODALITY, "CS", "RTDOSE"));

        PLAIN.assertIs(read(null));
        assertNoted("series 2 is read, as the only CT among its 2 series");
    }

    @Test
    void offersEachPassOfASeriesAndNeverMixesThem() {
        series(2, "Bone", (k, slice) -> slice.put(ACQUISITION, "IS", "1"));
        DicomSample.series(
                folder.resolve("late"),
                PLAIN,
                EXPLICIT,
                (k, slice) -> slice.put(SERIES, "UI", "2.25.2")
                        .put(0x00200011, "IS", "2")
                        .put(ACQUISITION, "IS", "2")
                        .put(POSITION, "DS", DicomSample.position(PLAIN, k + 0.3)));

        assertRefused("acquisition 2", () -> read(null));
        PLAIN.assertIs(read("2.1"));
    }

    @Test
    void joinsAcquisitionsThatFollowOnOrInterleave() throws IOException {
        series(2, "Bone", (k, slice) -> slice.put(ACQUISITION, "IS", k % 2));
        PLAIN.assertIs(read(null));

        Files.delete(series(2, "Bone", (k, slice) -> slice.put(ACQUISITION, "IS", 9 - k / 2))
                .get(2));
        PLAIN.assertIs(read(null));
    }

    @Test
    void leavesOutPicturesThatAreNoSlicesEvenIfOneIsNamed() {
        DicomSample.series(folder, PLAIN, EXPLICIT, (k, slice) -> {});
        Path picture = write(
                folder.resolve("A"),
                DicomSample.slice(PLAIN, 1).put(ORIENTATION, "DS", SAGITTAL).file(EXPLICIT));
        write(
                folder.resolve("B"),
                DicomSample.slice(PLAIN, 2).word(0x00280002, 3).file(EXPLICIT));
        DicomSample screenshot = DicomSample.slice(PLAIN, 3).put(0x00080008, "CS", "DERIVED\\SECONDARY");
        screenshot.take(ORIENTATION);
        write(folder.resolve("C"), screenshot.file(EXPLICIT));

        PLAIN.assertIs(read(null));
        assertNoted("and 2 more are in the series");
        PLAIN.assertIs(VolumeFiles.read(picture));
    }

    @Test
    void knowsACopyByItsValuesAndNotByItsUid() {
        DicomSample.series(folder, PLAIN, EXPLICIT, (k, slice) -> {});
        write(
                folder.resolve("again"),
                DicomSample.slice(PLAIN, 2).put(INSTANCE, "UI", "2.25.99").file(DicomSample.IMPLICIT));

        PLAIN.assertIs(read(null));
        assertNoted("1 of its slices is a copy");

        DicomSample other = DicomSample.slice(PLAIN, 2);
        other.pixels()[7]++;
        write(folder.resolve("again"), other.file(EXPLICIT));
        assertRefused("two slices at one position that differ", () -> read(null));
    }

    @Test
    void interpolatesAMissingSliceAndSaysSo() throws IOException {
        Files.delete(
                DicomSample.series(folder, PLAIN, EXPLICIT, (k, slice) -> {}).get(2));

        // The phantom's values rise evenly from slice to slice.
        PLAIN.assertIs(read(null));
        assertNoted("2.00 to 4.00 mm apart");
    }

    @Test
    void resamplesUnevenStepsOfATiltedGantryWhereTheyLie() {
        double[] heights = {0, 4, 5, 6, 8.5, 12};
        DicomSample.series(folder, PLAIN, EXPLICIT, (k, slice) -> {
            slice.put(POSITION, "DS", "0\\" + heights[k] / 4 + "\\" + heights[k]);
            Arrays.fill(slice.pixels(), (int) (1024 + 100 * heights[k]));
        });

        Volume volume = read(null);

        assertEquals(13, volume.grid().nk());
        for (int k = 0; k < 13; k++) {
            assertEquals(100 * k, volume.at(1, 2, k));
            assertEquals(-0.00025 * k, volume.grid().pointAt(0, 0, k).y(), 1e-12);
        }
    }

    @Test
    void readsAZipInPlaceWhateverItsNamesAreEncodedIn() throws IOException {
        series(2, "Bone", (k, slice) -> {});
        PLAIN.assertIs(VolumeFiles.read(zip()));

        series(3, "Soft", (k, slice) -> slice.pixels()[0] = 0);
        Path zip = zip();
        PLAIN.assertIs(new CtFile(zip, "bone").volume(notes::add));
        assertRefused(zip + ": holds 2 DICOM series", () -> VolumeFiles.read(zip));
    }

    @Test
    void namesWhatIsWrongInAZip() throws IOException {
        write(folder.resolve("scene.mrml"), "<MRML/>");
        Path zip = zip();
        assertRefused("archive without DICOM slices", () -> VolumeFiles.read(zip));

        Path slice = series(2, "Bone", (k, one) -> {}).get(0);
        byte[] whole = Files.readAllBytes(slice);
        write(slice, Arrays.copyOf(whole, whole.length - 9));
        assertRefused(zip + "/Müller/2/IM2: is cut short", () -> VolumeFiles.read(zip()));

        write(zip, Arrays.copyOf(Files.readAllBytes(zip), 900));
        assertRefused("archive that is cut short", () -> VolumeFiles.read(zip));
    }

    @Test
    void refusesAZipWhoseSliceHasChanged() throws IOException {
        series(2, "Bone", (k, slice) -> {});
        String sound = Files.readString(zip(), StandardCharsets.ISO_8859_1);
        // The zip is not compressed, so this changes the last pixel of a slice and nothing else.
        String last = new String(new byte[] {120, 4}, StandardCharsets.ISO_8859_1);
        int at = sound.indexOf("w\4" + last) + 2;
        Path zip = elsewhere.resolve("export.zip");
        Files.writeString(zip, sound.substring(0, at) + "y" + sound.substring(at + 1), StandardCharsets.ISO_8859_1);

        assertRefused("checksum", () -> VolumeFiles.read(zip));
    }

    @Test
    void refusesASeriesForAnotherFormat() {
        Path file = write(folder.resolve("ct.nrrd"), Samples.nrrd(PLAIN), "\n", PLAIN.shorts());

        assertRefused("Leave out --series", () -> new CtFile(file, "2").volume(notes::add));
    }

    private Volume read(String series) {
        return new CtFile(folder, series).volume(notes::add);
    }

    private void assertNoted(String words) {
        assertTrue(notes.stream().anyMatch(note -> note.contains(words)), notes::toString);
    }

    private List<Path> series(int number, String description, BiConsumer<Integer, DicomSample> change) {
        return DicomSample.series(
                folder.resolve("" + number),
                PLAIN,
                EXPLICIT,
                (k, slice) -> change.accept(
                        k,
                        slice.put(SERIES, "UI", "2.25." + number)
                                .put(0x00200011, "IS", number)
                                .put(0x0008103E, "LO", description)));
    }

    private Path zip() throws IOException {
        Path zip = elsewhere.resolve("export.zip");
        try (var out = new ZipOutputStream(Files.newOutputStream(zip), StandardCharsets.ISO_8859_1);
                Stream<Path> files = Files.walk(folder)) {
            out.setLevel(0);
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                out.putNextEntry(new ZipEntry("Müller/" + folder.relativize(file)));
                Files.copy(file, out);
            }
        }
        return zip;
    }
}
