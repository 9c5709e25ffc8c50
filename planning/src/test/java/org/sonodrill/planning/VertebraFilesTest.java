package org.sonodrill.planning;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.planning.Patients.assertBadInput;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.anatomy.Level;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** The spines here are columns of blocks, one every 30 mm downwards from z = 0. */
final class VertebraFilesTest {
    private static final List<Integer> LUMBAR = List.of(20, 21, 22, 23, 24);

    private final List<String> notes = new ArrayList<>();
    private Path folder = Path.of("");

    @BeforeEach
    void use(@TempDir Path temporary) {
        folder = temporary;
    }

    @Test
    void tellsTheSchemesApartByTheirDirectionAndSaysWhy() {
        assertEquals(LUMBAR, read(column("a.nii", 20, 21, 22, 23, 24), null, null));
        assertEquals(LUMBAR, read(column("b.nii", 31, 30, 29, 28, 27), null, null));
        assertEquals(LUMBAR, read(column("c.nii", 22, 21, 20, 19, 18), null, null));

        assertTrue(notes.get(0)
                .contains("scheme verse because its values run from 20 (L1), the most cranial, to 24 (L5)"));
        assertTrue(notes.get(1).contains("scheme totalsegmentator because"));
        assertTrue(notes.get(2).contains("scheme totalsegmentator-v1 because"));
    }

    @Test
    void asksWhereNoSchemeOrMoreThanOneFits() {
        assertBadInput("no known scheme", () -> read(column("a.nii", 7, 3, 9, 4, 8), null, null));
        // T5 is 39 in one version of TotalSegmentator and 30 in the other.
        Path both =
                column("b.nii", IntStream.rangeClosed(0, 11).map(n -> 40 - n).toArray());
        assertBadInput(
                "more than one scheme",
                () -> new VertebraFiles(Level.T5, notes::add).readLabels(List.of(both), null, null));
    }

    @Test
    void doesNotTakeAHomeMadeNumberingForALumbarSpine() {
        Path file = column("a.nii", 1, 2, 3, 4, 5);

        assertBadInput("holds no L3", () -> read(file, null, null));
        assertEquals(LUMBAR, read(file, null, 3));
        assertBadInput("holds no value 9", () -> read(file, null, 9));
    }

    @Test
    void keepsTheNeighboursOfAGivenLabelWhateverTheirValues() {
        assertEquals(LUMBAR, read(column("a.nii", 107, 3, 90, 4, 800), null, 90));
        assertTrue(notes.get(0).contains("107 for L1, 3 for L2, 90 for L3"), notes::toString);
    }

    @Test
    void followsAGivenSchemeUnlessItTurnsTheSpineOver() {
        Path file = column("a.nii", 20, 21, 22, 23, 24);

        assertEquals(LUMBAR, read(file, Scheme.VERSE, null));
        assertEquals(List.of(), notes);
        assertBadInput("upside down", () -> read(file, Scheme.parse("TotalSeg-v1"), null));
    }

    @Test
    void takesOneMaskForTheLevelUnlessItSeemsToBeAnother() {
        assertEquals(List.of(0, 0, 22, 0, 0), read(column("mask.nii", 0, 0, 255), null, null));
        assertBadInput("a mask of L4", () -> read(column("vertebrae_L4.nii", 0, 0, 1), null, null));
        assertBadInput("only the value 23", () -> read(column("one.nii", 0, 0, 23), null, null));
        assertBadInput("nothing but background", () -> read(column("none.nii", 0), null, null));
    }

    @Test
    void joinsAFolderOfMasksOnDifferentGrids() throws IOException {
        column("vertebrae_L1.nii.gz", 0);
        column("vertebrae_L2.nii.gz", 0, 1);
        column("vertebrae_L3.nii.gz", 0, 0, 1);
        column("vertebrae_L4.nii.gz", 0, 0, 0, 1);
        Files.writeString(folder.resolve("liver.nii.gz"), "never opened");

        assertEquals(List.of(0, 21, 22, 23, 0), read(folder, null, null));
        assertBadInput(
                "nothing but background",
                () -> new VertebraFiles(Level.L1, notes::add).readLabels(List.of(folder), null, null));
    }

    @Test
    void trustsSegmentNamesAcrossLayers() throws IOException {
        Path file = Files.writeString(folder.resolve("spine.seg.nrrd"), """
                NRRD0004
                type: unsigned char
                dimension: 4
                space: left-posterior-superior
                sizes: 2 1 1 3
                space directions: none (30,0,0) (0,30,0) (0,0,-30)
                kinds: list domain domain domain
                encoding: ascii
                space origin: (0,0,0)
                Segment0_Name:=Third lumbar vertebra
                Segment0_LabelValue:=1
                Segment0_Layer:=1
                Segment1_Name:=L2 vertebra
                Segment1_LabelValue:=1
                Segment1_Layer:=0
                Segment2_Name:=L1 disc
                Segment2_LabelValue:=22
                Segment2_Layer:=0

                22 0 1 0 0 1
                """);

        assertEquals(List.of(0, 21, 22, 0, 0), read(file, null, null));
    }

    private Path column(String name, int... values) {
        var grid = new Grid(
                3,
                3,
                3 * values.length,
                Vec3.ofMillimetres(-10, -10, 10),
                Vec3.X.times(0.01),
                Vec3.Y.times(0.01),
                Vec3.Z.times(-0.01));
        NiftiWriter.write(folder.resolve(name), new Volume(grid, n -> values[n / 27]));
        return folder.resolve(name);
    }

    /** Returns the VerSe value of each of the five blocks, when L3 is asked for. */
    private List<Integer> read(Path path, @Nullable Scheme scheme, @Nullable Integer label) {
        Volume labels = new VertebraFiles(Level.L3, notes::add).readLabels(List.of(path), scheme, label);
        return IntStream.range(0, 5)
                .mapToObj(n -> (int) labels.nearest(Vec3.Z.times(-0.03 * n), 0))
                .toList();
    }
}
