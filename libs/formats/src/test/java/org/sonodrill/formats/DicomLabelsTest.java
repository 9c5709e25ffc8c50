package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.DicomLabelSample.AREA;
import static org.sonodrill.formats.DicomLabelSample.COLUMNS;
import static org.sonodrill.formats.DicomLabelSample.ROWS;
import static org.sonodrill.formats.DicomLabelSample.code;
import static org.sonodrill.formats.DicomLabelSample.contour;
import static org.sonodrill.formats.DicomLabelSample.segment;
import static org.sonodrill.formats.DicomLabelSample.structureSet;
import static org.sonodrill.formats.DicomSample.IMPLICIT;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.awt.geom.Path2D;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

class DicomLabelsTest {
    private static final int TYPE_CODE = 0x0062000F;
    private static final int[] FULL = IntStream.generate(() -> 1).limit(AREA).toArray();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"BINARY", "FRACTIONAL", "LABELMAP"})
    void anyLabelsComeBackFromASegWhoseEmptyFramesAreLeftOut(String type) {
        for (int seed = 0; seed < 5; seed++) {
            var random = new SplittableRandom(seed);
            var sample = new DicomLabelSample();
            int[][] truth = new int[8][AREA];
            for (int k : new int[] {5, 0, 6, 1, 2}) {
                int[] plane = truth[k];
                Arrays.setAll(plane, n -> random.nextInt(3));
                if (type.equals("LABELMAP")) {
                    sample.frame(0, 2 * k, plane);
                    continue;
                }
                for (int number : new int[] {2, 1}) {
                    int[] values = Arrays.stream(plane)
                            .map(v -> v == number
                                    ? random.nextInt(100, 201)
                                    : type.equals("BINARY") ? 0 : random.nextInt(100))
                            .toArray();
                    sample.frame(number, 2 * k, values);
                }
            }

            Labels labels = read(sample.segmentation(type, 2, segment(1, "L4"), segment(2, "L5")));

            assertEquals(1, labels.layers().size());
            assertEquals(Map.of(1, "L4", 2, "L5"), labels.layers().get(0).names());
            for (int n = 0; n < 8 * AREA; n++) {
                int k = n / AREA;
                assertEquals(truth[k][n % AREA], at(labels, n % COLUMNS, n % AREA / COLUMNS, 2 * k), "seed " + seed);
            }
        }
    }

    @Test
    void segmentsThatOverlapGetLayersOfTheirOwn() {
        var sample = new DicomLabelSample().frame(1, 0, FULL).frame(2, 0, FULL).frame(3, 2, FULL);

        Labels labels = read(sample.segmentation("BINARY", 2, segment(1, "L1"), segment(2, "Spine"), segment(3, "L2")));

        assertEquals(
                List.of(Map.of(1, "L1", 3, "L2"), Map.of(2, "Spine")),
                labels.layers().stream().map(Labels.Layer::names).toList());
        assertEquals(AREA, count(labels.layers().get(1).volume()));
    }

    @Test
    void aCodeGivesTheLevelAndMustNotContradictTheName() {
        assertEquals("L2 vertebra", nameOf("Segment_1", code("14293000", "SCT", "Zweiter Lendenwirbel")));
        assertEquals("T12 vertebra", nameOf("Th12", code("T-117C0", "SRT", "")));
        assertEquals("L6 vertebra", nameOf("", code("17", "99OURS", "L6 vertebra")));
        assertEquals("vertebrae_L3", nameOf("vertebrae_L3", code("272673000", "SCT", "Bone")));
        assertRefused(
                "named \"vertebrae_L3\", but coded as L2", () -> nameOf("vertebrae_L3", code("14293000", "SCT", "")));
    }

    @Test
    void theLabelsOfAnUnevenScanHaveNoStripes() {
        var sample = new DicomLabelSample();
        IntStream.of(0, 4, 8, 9, 10, 11, 30).forEach(z -> sample.frame(1, z, FULL));

        Labels labels = read(sample.segmentation("BINARY", 1, segment(1, "L1")));

        for (int z = -1; z <= 31; z++) {
            assertEquals((z >= 0 && z <= 11) || z == 30 ? 1 : 0, at(labels, 3, 3, z), "at " + z);
        }
        assertTrue(labels.warnings().get(0).contains("unevenly spaced"));
    }

    @Test
    void labelsReachTheEdgeOfTheirGridOnlyWhereTheCtEnds() {
        Path file = save(
                new DicomLabelSample().frame(1, 0, FULL).frame(1, 2, FULL).segmentation("BINARY", 2, segment(1, "L1")));

        Volume labels = ct("2.25.5").readLabels(file).layers().get(0).volume();

        assertEquals(1, labels.at(3, 3, 0));
        assertEquals(0, labels.at(3, 3, labels.grid().nk() - 1));
    }

    @Test
    void refusesLabelsThatWereDrawnOnAnotherScan() {
        CtFile other = ct("2.25.6");

        for (DicomSample labels : List.of(
                new DicomLabelSample().frame(1, 0, FULL).segmentation("BINARY", 2, segment(1, "L1")),
                structureSet("L1", square(2, 1, 5)))) {
            assertRefused("was drawn on another scan", () -> other.readLabels(save(labels)));
        }
    }

    @Test
    void refusesASegmentThatIsNotDescribed() {
        var sample = new DicomLabelSample().frame(2, 0, FULL);

        assertRefused(
                "segment 2 that it does not describe", () -> read(sample.segmentation("BINARY", 2, segment(1, "L1"))));
    }

    @Test
    void fillsAnyPolygonAsJavasOwnGeometryDoes() {
        CtFile ct = ct("2.25.5");
        for (int seed = 0; seed < 30; seed++) {
            // Also across itself, and beyond the CT.
            double[] corners = new SplittableRandom(seed)
                    .ints(14, -8, 60)
                    .mapToDouble(n -> n / 4.0 + 0.1)
                    .toArray();
            var polygon = new Path2D.Double(Path2D.WIND_EVEN_ODD);
            polygon.moveTo(corners[0], corners[1]);
            IntStream.range(1, 7).forEach(n -> polygon.lineTo(corners[2 * n], corners[2 * n + 1]));

            Labels labels = ct.readLabels(save(structureSet("L1", contour(4, corners))));

            for (int n = 0; n < AREA; n++) {
                int x = n % COLUMNS;
                int y = n / COLUMNS;
                if (polygon.contains(x - 0.03, y) == polygon.contains(x + 0.03, y)) {
                    assertEquals(polygon.contains(x, y) ? 1 : 0, at(labels, x, y, 4), "seed " + seed);
                }
            }
        }
    }

    @Test
    void aRingComesBackWhetherDrawnAroundItsPixelsOrThroughThem() {
        CtFile ct = ct("2.25.5");
        DicomSample point = contour(2, 0, 0).put(0x30060042, "CS", "POINT");

        for (DicomSample ring : List.of(
                structureSet("L1", square(2, 0.5, 9.5), square(2, 3.5, 6.5), point),
                structureSet("L1", square(2, 1, 9), square(2, 3, 7), square(2, 1, 9)))) {
            Labels labels = ct.readLabels(save(ring));

            assertEquals(9 * 9 - 3 * 3, count(labels.layers().get(0).volume()));
            assertEquals(List.of(1, 1, 0), List.of(at(labels, 1, 1, 2), at(labels, 3, 5, 2), at(labels, 4, 5, 2)));
        }
    }

    @Test
    void contoursInAnyPlaneKeepTheirVolumeWithoutACt() {
        DicomSample[] sagittal = IntStream.of(10, 13, 16)
                .mapToObj(x -> contour("X\\0\\0\\X\\8\\0\\X\\8\\5\\X\\0\\5".replace("X", "" + x)))
                .toArray(DicomSample[]::new);
        DicomSample observation =
                new DicomSample().put(0x30060084, "IS", 70).with(0x30060086, code("49668003", "SCT", ""));

        Labels labels = read(structureSet("ROI 1", sagittal).with(0x30060080, observation));

        assertEquals(8 * 5 * 9, count(labels.layers().get(0).volume()) * 0.5 * 0.5 * 3);
        assertEquals(1, at(labels, 17, 7, 4));
        assertEquals(Map.of(1, "L5 vertebra"), labels.layers().get(0).names());
    }

    @Test
    void refusesContoursThatMakeNoVolume() {
        DicomSample bent = contour("0\\0\\0\\9\\0\\0\\9\\9\\5\\0\\9\\0");

        assertRefused("parallel planes", () -> read(structureSet("L1", bent)));
        assertRefused("without closed contours", () -> read(structureSet("L1")));
        assertRefused("more than 2 m", () -> read(structureSet("L1", square(0, 0, 90_000))));
        assertRefused(
                "10000 slices", () -> read(structureSet("L1", square(0, 0, 9), square(1, 0, 9), square(90_000, 0, 9))));
    }

    private static DicomSample square(double z, double from, double to) {
        return contour(z, from, from, to, from, to, to, from, to);
    }

    private String nameOf(String label, DicomSample code) {
        var sample = new DicomLabelSample().frame(1, 0, FULL);
        return read(sample.segmentation("BINARY", 2, segment(1, label).with(TYPE_CODE, code)))
                .layers()
                .get(0)
                .names()
                .get(1);
    }

    private CtFile ct(String frameOfReference) {
        DicomSample.series(
                folder.resolve("ct"),
                PLAIN,
                IMPLICIT,
                (k, slice) -> slice.word(0x00280010, ROWS)
                        .word(0x00280011, COLUMNS)
                        .put(DicomLabelSample.FRAME_OF_REFERENCE, "UI", frameOfReference)
                        .put(DicomSample.POSITION, "DS", "0\\0\\" + 2 * k)
                        .put(DicomSample.ORIENTATION, "DS", "1\\0\\0\\0\\1\\0")
                        .put(DicomSample.SPACING, "DS", "1\\1")
                        .put(DicomSample.PIXELS, "OW", FULL));
        return new CtFile(folder.resolve("ct"), null);
    }

    private Path save(DicomSample labels) {
        return write(folder.resolve("labels.dcm"), labels.file(IMPLICIT));
    }

    private Labels read(DicomSample labels) {
        return VolumeFiles.readLabels(save(labels));
    }

    /** The position is in LPS millimetres. */
    private static int at(Labels labels, int x, int y, int z) {
        return (int) labels.layers().get(0).volume().nearest(Vec3.ofMillimetres(-x, -y, z), 0);
    }

    private static int count(Volume volume) {
        return (int) IntStream.range(0, volume.grid().voxelCount())
                .filter(n -> volume.at(n) != 0)
                .count();
    }
}
