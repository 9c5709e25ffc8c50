package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.formats.TransformFiles;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.operation.rig.Calibrated;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.rig.RigCalibration;
import org.sonodrill.testkit.SharedData;

class BenchCommandTest {
    @TempDir
    Path folder;

    private Path rig;
    private StringWriter out;
    private StringWriter err;

    private int bench(Object... arguments) {
        out = new StringWriter();
        err = new StringWriter();
        return Main.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(Stream.concat(Stream.of("bench"), Stream.of(arguments).map(String::valueOf))
                        .toArray(String[]::new));
    }

    private static Path tank(String buffer) {
        return SharedData.path("data/calibration/WaterTankBottomTranslation" + buffer + "Buffer.igs.mha");
    }

    @BeforeEach
    void startARig() {
        rig = folder.resolve("rig.yaml");
        assertEquals(0, bench("init", rig));
    }

    @Test
    void writesARecordedLagWithTheScannersSign() throws IOException {
        assertEquals(
                0, bench("timing", tank("Video"), "--poses", tank("Tracker"), "--rig", rig, "--json"), err.toString());

        double lag = new ObjectMapper()
                .readTree(out.toString())
                .get("tracker_lag_ms")
                .asDouble();
        assertEquals(-64.8, lag, 5);
        assertEquals(-lag, 1e-6 * Rig.readToCalibrate(rig).trackingSetup().getScannerStampLagNs(), 0.1);
    }

    @Test
    void aRejectionWritesNothing() throws IOException {
        String before = Files.readString(rig);

        assertEquals(1, bench("pivot", tank("Tracker"), "--marker", "Probe", "--rig", rig, "--json"));

        JsonNode result = new ObjectMapper().readTree(out.toString());
        assertFalse(result.get("accepted").asBoolean() || result.has("tip_in_marker_mm"));
        assertEquals(before, Files.readString(rig));
        assertEquals(2, bench("init", rig));
    }

    @Test
    void importsFCalsStylusWithItsResidual() {
        Path config = SharedData.path("data/calibration/PlusDeviceSet_fCal_Sim_SpatialCalibration_2.0.xml");

        assertEquals(0, bench("import", "drill", config, "--rig", rig), err.toString());

        RigCalibration.Entry tip =
                Rig.readToCalibrate(rig).calibration().of(Calibrated.DRILL_TIP).orElseThrow();
        assertEquals(List.of(194.844, -13.2023, -6.1334), tip.value());
        assertEquals(0.45, tip.rms(), 0.001);
        assertTrue(err.toString().contains("no measured axis"), err.toString());
    }

    @Test
    void importsSlicersShaftAlongZButNoAxisThatWasNeverSpun() {
        Path file = folder.resolve("tip.tfm");
        Vec3 tip = Vec3.ofMillimetres(20, -10, 180);
        TransformFiles.writeItk(file, new Pose<>(Rotation.between(Vec3.Z, tip), tip));
        assertEquals(0, bench("import", "drill", file, "--rig", rig), err.toString());
        assertNull(Rig.readToCalibrate(rig).drillKnown().markerFromTool());

        Vec3 axis = new Vec3(0.02, 0, 1);
        TransformFiles.writeItk(file, new Pose<>(Rotation.between(Vec3.Z, axis), tip));
        assertEquals(0, bench("import", "drill", file, "--rig", rig), err.toString());

        Pose<Frame.Marker, Frame.Drill> found =
                Rig.readToCalibrate(rig).drillKnown().markerFromTool();
        assertEquals(0, found.origin().distanceTo(tip), 1e-6);
        assertEquals(0, found.rotate(Vec3.X).angleTo(axis), 1e-5);
    }

    @Test
    void importsAProbeSoThatAPixelLandsWhereFCalPutsIt() {
        Path config = SharedData.path("data/ultrasound/plus/BoneUltrasound_L14_config.xml");
        assertEquals(2, bench("import", "probe", config, "--rig", rig));
        assertTrue(err.toString().contains("--face-pixel"), err.toString());

        assertEquals(0, bench("import", "probe", config, "--face-pixel=410,5", "--rig", rig), err.toString());

        // Pixel (500, 300), of 0.08543 mm, by the configuration's own matrix.
        Vec3 inMarker = Vec3.ofMillimetres(38.766, 8.292, 0.403);
        Vec3 inProbe = Vec3.ofMillimetres(90 * 0.08543, 0, 295 * 0.08543);
        assertEquals(
                0,
                Rig.readToCalibrate(rig)
                        .probeKnown()
                        .markerFromTool()
                        .apply(inProbe)
                        .distanceTo(inMarker),
                2e-5);
    }

    @Test
    void statusMarksTheDefaults() {
        assertEquals(0, bench("status", "--rig", rig));

        assertTrue(out.toString().matches("(?s).*probe_face_mm +0.700 +the default: not measured.*"), out.toString());
    }
}
