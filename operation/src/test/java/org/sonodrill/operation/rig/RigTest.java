package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.v1.RegistrationSetup;

class RigTest {
    @TempDir
    Path folder;

    @Test
    void whatTheSimulatorWritesIsReadBack() throws IOException {
        Rig rig = Rigs.edited(folder, text -> text);

        assertEquals(Dialect.V1_15, rig.dialect());
        assertEquals(FrameTiming.DEFAULT, rig.timing());
        assertEquals("scanner.test", rig.scanner().getHostString());
        assertEquals("::1", rig.tracker().getHostString());
        assertEquals("::1", rig.drill().peer());
        assertEquals(200_000_000, rig.trackingSetup().getFrameBudgetNs());
        assertEquals(
                0.0008, rig.withBeam(RegistrationSetup.getDefaultInstance()).getBeamElevationSigmaM());
        assertClose(Rigs.DRILL.trackerFromBase(), rig.drill().mounting().trackerFromBase());
        assertClose(Rigs.DRILL.flangeFromTool(), rig.drill().mounting().flangeFromTool());
        assertClose(Rigs.PROBE.markerFromTool(), rig.probe().mounting().markerFromTool());
    }

    @Test
    void aSlowScannerWithItsOwnClockGetsALongerBudget() throws IOException {
        Rig rig = Rigs.edited(
                folder,
                text -> text.replace(
                                "rate_hz: 10.00", "rate_hz: 3.3\n  clock_offset_ms: -37000\n  least_latency_ms: 120")
                        .replace("latency_ms: 50", "latency_ms: 150")
                        .replace("\"1.15\"", "2.7"));

        assertEquals(new FrameTiming(Duration.ofMillis(300), Duration.ofMillis(185)), rig.timing());
        assertEquals(300_000_000, rig.trackingSetup().getFrameBudgetNs());
        assertEquals(-37_000_000_000L, rig.trackingSetup().getScannerTiming().getClockOffsetNs());
        assertEquals(Dialect.V2_7, rig.dialect());
    }

    @Test
    void aPhantomMayHaveItsOwnSpeedOfSound() throws IOException {
        String phantom = "phantom: {speed_of_sound_m_per_s: 1482}\n";

        assertEquals(OptionalDouble.empty(), Rigs.edited(folder, text -> text).phantomMetresPerSecond());
        assertEquals(
                OptionalDouble.of(1482),
                Rigs.edited(folder, text -> text + phantom).phantomMetresPerSecond());
        var refusal = assertThrows(
                BadInputException.class, () -> Rigs.edited(folder, text -> text + phantom.replace("1482", "1.482")));
        assertTrue(String.valueOf(refusal.getMessage()).contains("speed_of_sound_m_per_s"), refusal.getMessage());
    }

    @Test
    void aMatrixThatIsNoCalibrationIsRefusedWithItsCause() {
        assertMatrixRefused("[[1,0,0,0],[0,1,0,0],[0,0,1,0.28]]", "in metres");
        assertMatrixRefused("[[1,0,0,0],[0,1,0,0],[0,0,1,280000]]", "over 1000");
        assertMatrixRefused("[[0.3,0,0,0],[0,0.3,0,0],[0,0,0.3,280]]", "scales");
        assertMatrixRefused("[[-1,0,0,0],[0,1,0,0],[0,0,1,280]]", "mirrors");
        assertMatrixRefused("[[1,0.05,0,0],[0,1,0,0],[0,0,1,280]]", "not square");
        assertMatrixRefused("[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,280,1]]", "transpose");
        assertMatrixRefused("[[1,0,0],[0,1,0],[0,0,1]]", "4 x 4");
        assertMatrixRefused("[[1,0,0,0],[0,1,0,0],[0,0,1,1e999]]", "4 x 4");
    }

    @Test
    void oneMessageNamesEveryWrongValue() {
        String message = refusal(text -> text.replace("\"1.15\"", "3.0")
                .replace(":18944", "")
                .replace("rate_hz: 10.00", "rate_hz: 0\n  clock_offset_ms: 20")
                .replace("127.0.0.1:2", "127.0.0.1:1")
                .replace("marker: ", "marker: TheRoomsOpticalMarker"));

        for (String word : new String[] {
            "6 faults",
            "'fri'",
            "scanner.address",
            "scanner.rate_hz",
            "least_latency_ms",
            "probe.fri_listen",
            "20 bytes"
        }) {
            assertTrue(message.contains(word), message);
        }
    }

    @Test
    void oneMessageNamesUnknownMissingAndUnreadableKeysBesideWrongValues() {
        String message = refusal(text -> text.replace("rate_hz", "rate")
                .replace("beam_lateral_sigma_mm: 0.5", "beam_lateral_sigma_mm: wide")
                .replace("beam_elevation_sigma_mm: 0.8", "beam_elevation_sigma_mm: 80")
                .replace("  marker: ProbeToTracker\n", "")
                .replace("force: Force", "force: [a, b]")
                .replaceFirst("flange_from_tool_mm:\n(    - .*\n)+", "flange_from_tool_mm: [[1, x]]\n")
                .replaceFirst("tracker:\n.*\n", "tracker: here\nlaser: on\n"));

        for (String word : List.of(
                "8 faults",
                "Did you mean \"rate_hz\"",
                "scanner.beam_lateral_sigma_mm",
                "scanner.beam_elevation_sigma_mm",
                "no value for \"probe.marker\"",
                "force_sensor.force",
                "drill.flange_from_tool_mm[0][1]",
                "\"tracker\" must be a set of keys",
                "laser")) {
            assertTrue(message.contains(word), message);
        }
    }

    @Test
    void aNewerFormatIsRefusedAsSuchAndNotForItsKeys() {
        String message = refusal(text -> text.replace("format_version: 2", "format_version: 3\nlaser: on"));

        assertTrue(message.contains("Update Sonodrill"), message);
        assertFalse(message.contains("laser"), message);
        assertTrue(refusal(text -> text.replace("format_version: 2", "")).contains("format_version"));
    }

    @Test
    void theDocumentedExampleIsARigFile() {
        Path here = Path.of("").toAbsolutePath();
        Path example = (here.endsWith("operation") ? here.getParent() : here).resolve("docs/rig.yaml");

        assertEquals(18944, Rig.read(example).scanner().getPort());
    }

    private void assertMatrixRefused(String rows, String word) {
        String message = refusal(text ->
                text.replaceFirst("flange_from_tool_mm:\n(    - .*\n)+", "flange_from_tool_mm: " + rows + "\n"));
        assertTrue(message.contains("drill.flange_from_tool_mm") && message.contains(word), message);
    }

    private String refusal(UnaryOperator<String> edit) {
        return assertThrows(BadInputException.class, () -> Rigs.edited(folder, edit))
                .getMessage();
    }

    private static void assertClose(Pose<?, ?> expected, Pose<?, ?> actual) {
        assertEquals(0, expected.origin().distanceTo(actual.origin()), 1e-6);
        assertEquals(0, expected.rotation().angleTo(actual.rotation()), 1e-5);
    }
}
