package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.Samples.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

/** Exports that other programs wrote, with the answers that the data's README gives. */
class ReportedDicomTest {
    @ParameterizedTest
    @CsvSource({
        "jpeg-lossless, '[128,128,20]', 23708651, -936, 1277",
        "jpeg2000, '[128,128,20]', 23708651, -936, 1277",
        "jpegls, '[128,128,20]', 23708651, -936, 1277",
        "rle, '[128,128,20]', 23708651, -936, 1277",
        "reference-picture, '[128,128,20]', 23708651, -936, 1277",
        "duplicates, '[88,160,44]', -101455513, -1024, 1464",
        "seg-in-folder, '[88,160,44]', -101455513, -1024, 1464"
    })
    void anOrdinaryExportGivesTheCleanSeries(String name, String size, double sum, double min, double max) {
        JsonNode facts = Inspection.of(reported(name + "/ct"));

        assertEquals(size, facts.path("size").toString());
        assertEquals(sum, facts.path("sum").asDouble());
        assertEquals(min, facts.path("min").asDouble());
        assertEquals(max, facts.path("max").asDouble());
    }

    @ParameterizedTest
    @CsvSource({"dicom-seg, seg.dcm", "rtstruct, rtstruct.dcm"})
    void bothKindsOfLabelsGiveTheSameL2(String name, String file) {
        Labels labels = new CtFile(reported(name + "/ct"), null).readLabels(reported(name + "/" + file));

        Volume volume = labels.layers().get(0).volume();
        Grid grid = volume.grid();
        List<Vec3> voxels = IntStream.range(0, grid.voxelCount())
                .filter(n -> volume.at(n) == 2)
                .mapToObj(n -> new int[] {n % grid.ni(), n / grid.ni() % grid.nj(), n / grid.ni() / grid.nj()})
                .map(index -> grid.pointAt(index[0], index[1], index[2]))
                .toList();
        Vec3 centroid = voxels.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / voxels.size());
        assertTrue(labels.layers().get(0).names().get(2).startsWith("L2"));
        assertEquals(24_426, voxels.size());
        assertEquals(0, centroid.distanceTo(Vec3.ofMillimetres(21.56, -193.97, -105.00)), 1e-5);
    }

    @Test
    void unevenStepsAreResampledAndMatterOnlyAtTheVertebra() {
        var ct = new CtFile(reported("uneven/ct"), null);
        Volume labels = VolumeFiles.readLabels(reported("dicom-seg/seg.dcm"))
                .layers()
                .get(0)
                .volume();
        List<String> notes = new ArrayList<>();

        Grid grid = ct.volume(notes::add).grid();
        ct.requireSlicesThrough(labels, 2, "L2", notes::add);

        assertEquals(-0.150, grid.origin().z(), 1e-9);
        assertEquals(-0.064, grid.pointAt(0, 0, grid.nk() - 1).z(), 1e-9);
        assertTrue(notes.get(0).contains("resampled at 1.00 mm"), notes::toString);
        assertTrue(notes.get(1).contains("1.0 mm apart through the middle of L2, but up to 4.0"), notes::toString);
        assertRefused(
                "gap of 4.0 mm between slices through L1", () -> ct.requireSlicesThrough(labels, 1, "L1", notes::add));
        assertRefused("gap of 4.0 mm between slices, where", ct::requireSlicesThroughout);
        new CtFile(reported("duplicates/ct"), null).requireSlicesThroughout();
    }

    private static Path reported(String name) {
        return SharedData.path("data/reported/" + name);
    }
}
