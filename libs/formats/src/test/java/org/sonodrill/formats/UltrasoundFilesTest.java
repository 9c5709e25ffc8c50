package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.write;

import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

class UltrasoundFilesTest {
    static final byte[] PIXELS = {1, 2, 3, 4, 5, 6, 11, 12, 13, 14, 15, 16};

    static final String SEQUENCE = """
            ObjectType = Image
            NDims = 3
            DimSize = 3 2 2
            ElementType = MET_UCHAR
            UltrasoundImageOrientation = MF
            Seq_Frame0000_ProbeToTrackerTransform = 1 0 0 100 0 1 0 0 0 0 1 0 0 0 0 1
            Seq_Frame0000_ReferenceToTrackerTransform = 0 -1 0 0 1 0 0 0 0 0 1 30 0 0 0 1
            Seq_Frame0000_ReferenceToTrackerTransformStatus = OK
            Seq_Frame0000_Timestamp = 12.5
            Seq_Frame0001_ProbeToTrackerTransform = 1 0 0 101 0 1 0 0 0 0 1 0 0 0 0 1
            Seq_Frame0001_ReferenceToTrackerTransform = 1 0 0 -1.#IND 0 1 0 0 0 0 1 0 0 0 0 1
            Seq_Frame0001_ReferenceToTrackerTransformStatus = MISSING
            Seq_Frame0001_ImageStatus = INVALID
            ElementDataFile = LOCAL
            """;

    static final String CONFIG = """
            <PlusConfiguration><CoordinateDefinitions>
              <Transform From="Image" To="Probe" Matrix="0.1 0 0 5  0 0.2 0 0  0 0 0 0  0 0 0 1"/>
            </CoordinateDefinitions></PlusConfiguration>
            """;

    @TempDir
    Path folder;

    @Test
    void placesAFrameThroughCalibrationProbeAndReference() {
        Recording recording = read(SEQUENCE, write(folder.resolve("config.xml"), CONFIG));

        Recording.Frame frame = recording.frames().get(0);
        assertTrue(recording.scaleKnown());
        assertEquals(Optional.of("Reference"), recording.space());
        assertEquals(12.5, frame.timeSeconds().orElseThrow());
        assertEquals(0.2e-3, frame.image().grid().stepJ().norm(), 1e-12);
        // Pixel (2, 1) is (105.2, 0.2, 0) to the tracker and (0.2, -105.2, -30) to the reference, which counts as LPS.
        Vec3 pixel = frame.placed().orElseThrow().pointAt(2, 1, 0);
        assertEquals(0, pixel.distanceTo(Vec3.ofMillimetres(-0.2, 105.2, -30)), 1e-12);
    }

    @Test
    void aFrameWithAHiddenToolHasNoPlace() {
        Recording recording = read(SEQUENCE, write(folder.resolve("config.xml"), CONFIG));

        assertEquals(Optional.empty(), recording.frames().get(1).placed());
        assertFalse(recording.frames().get(1).valid());
        assertTrue(recording.warnings().get(0).startsWith("1 of its 2 frames"));
    }

    @ParameterizedTest
    @CsvSource({"MF,11", "UF,13", "MN,14", "UND,16"})
    void turnsEachFrameSoThatDepthGrowsDownwards(String orientation, int corner) {
        Recording recording = read(SEQUENCE.replace("= MF", "= " + orientation), null);

        assertEquals(corner, recording.frames().get(1).image().at(0, 0, 0));
        assertFalse(recording.scaleKnown());
    }

    @Test
    void readsVolumesAndColourFrames() {
        Volume volume = read(SEQUENCE.replace("NDims = 3", "NDims = 4").replace("3 2 2", "1 2 3 2"), null)
                .frames()
                .get(1)
                .image();
        Volume colour = read(SEQUENCE.replace("3 2 2", "1 2 2\nElementNumberOfChannels = 3"), null)
                .frames()
                .get(1)
                .image();

        assertEquals(16, volume.at(0, 1, 2));
        assertEquals(15, colour.at(0, 1, 0));
    }

    @ParameterizedTest
    @CsvSource({"FM, 1", "FU, -1"})
    void scanLinesOfACurvedProbeBecomeASector(String orientation, int side) {
        // 41 lines a degree apart, of 201 samples from a radius of 40 to 80 mm, with one echo at 10° and 70 mm.
        byte[] lines = new byte[2 * 41 * 201];
        lines[30 * 201 + 150] = 100;
        Path file = write(
                folder.resolve("lines.mha"),
                SEQUENCE.replace("= MF", "= " + orientation).replace("3 2 2", "201 41 2"),
                lines);
        Path config = write(folder.resolve("c.xml"), """
                <PlusConfiguration><ScanConversion TransducerGeometry="CURVILINEAR" RadiusStartMm="40" RadiusStopMm="80"
                  ThetaStartDeg="-20" ThetaStopDeg="20" OutputImageSizePixel="600 500" TransducerCenterPixel="300 50"
                  OutputImageSpacingMmPerPixel="0.1 0.1"/></PlusConfiguration>
                """);

        Volume picture = UltrasoundFiles.read(file, config).frames().get(0).image();

        int brightest = 0;
        for (int n = 0; n < picture.grid().voxelCount(); n++) {
            brightest = picture.at(n) > picture.at(brightest) ? n : brightest;
        }
        assertEquals(0.1e-3, picture.grid().stepI().norm(), 1e-12);
        assertEquals(300 + side * 700 * Math.sin(Math.toRadians(10)), brightest % 600, 1.5);
        assertEquals(50 - 400 + 700 * Math.cos(Math.toRadians(10)), Math.floor(brightest / 600.0), 1.5);
    }

    @Test
    void refusesWhatIsNoBModeSequence() {
        assertRefused("RF", () -> read(SEQUENCE.replace("= MF", "= FM\nUltrasoundImageType = RF_REAL"), null));
        assertRefused("2 B-mode scan lines", () -> read(SEQUENCE.replace("= MF", "= FM"), null));
        assertRefused("describes 2 frames", () -> read(SEQUENCE.replace("3 2 2", "3 4 1"), null));
        assertRefused("calibration", () -> read(SEQUENCE, write(folder.resolve("c.xml"), "<PlusConfiguration/>")));
        assertRefused("DOCTYPE", () -> read(SEQUENCE, write(folder.resolve("c.xml"), "<!DOCTYPE a>", CONFIG)));
        assertRefused("ultrasound", () -> VolumeFiles.read(write(folder.resolve("a.mha"), SEQUENCE, PIXELS)));
    }

    @Test
    void realFramesLieInTheVolumeThatPlusMadeOfThem() {
        Path plus = SharedData.path("data/ultrasound/plus");
        Volume compounded = VolumeFiles.read(plus.resolve("SpinePhantomFreehandReconstructed.mha"));

        Recording sweep = UltrasoundFiles.read(
                plus.resolve("SpinePhantomFreehand.igs.mha"), plus.resolve("SpinePhantomFreehand_config.xml"));

        for (Recording.Frame frame : sweep.frames()) {
            double here = difference(frame, compounded, 0);
            assertTrue(here < difference(frame, compounded, 15) && here < difference(frame, compounded, -15));
        }
    }

    /** The mean difference in brightness, with the frame moved in depth by some pixels. */
    private static double difference(Recording.Frame frame, Volume compounded, int shift) {
        Grid placed = frame.placed().orElseThrow();
        double sum = 0;
        for (int j = 50; j < 500; j += 7) {
            for (int i = 250; i < 570; i += 7) {
                sum += Math.abs(frame.image().at(i, j, 0) - compounded.interpolate(placed.pointAt(i, j + shift, 0)));
            }
        }
        return sum;
    }

    private Recording read(String header, Path config) {
        return UltrasoundFiles.read(write(folder.resolve("a.igs.mha"), header, PIXELS), config);
    }
}
