package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.shape.Lengths;

class GradeCommandTest {
    @TempDir
    static Path home;

    private static Path demo = Path.of("");

    @BeforeAll
    static void storeTheCase() throws IOException {
        demo = DemoCase.storeIn(home);
    }

    @Test
    void thePlannedAxisHasThePlannedClearanceAndAMovedOneItsErrors() {
        Case plan = CaseFiles.read(demo);
        ScrewAxis screw = plan.screw();
        JsonNode planned = grade(screw.entry(), screw.tip(), "--json").done().json();
        assertEquals("A", planned.path("grade").asText());
        assertEquals(-1000 * plan.clearanceMetres(), planned.path("breach_mm").asDouble(), 0.1);
        assertEquals(0, planned.path("angle_error_deg").asDouble(), 0.05);

        Vec3 aside = Vec3.X.across(screw.direction()).unit().times(0.004);
        Path out = home.resolve("moved");
        JsonNode moved = grade(
                        screw.entry().plus(aside),
                        screw.pointAt(screw.lengthMetres() - 0.003).plus(aside),
                        "--json",
                        "--out",
                        out)
                .done()
                .json();
        assertEquals("B", moved.path("grade").asText());
        assertEquals(4, moved.path("lateral_error_mm").asDouble(), 0.02);
        assertEquals(-3, moved.path("depth_error_mm").asDouble(), 0.02);
        assertEquals(moved, Json.readTree(out.resolve("grade.json")));
        assertTrue(Files.exists(out.resolve("grade.png")));
        grade(screw.entry(), screw.tip(), "--out", out).isBadInput("--force");
    }

    @Test
    void whatCannotBeGradedIsRefusedWithItsCause() {
        ScrewAxis screw = CaseFiles.read(demo).screw();
        Invocation.of("grade", demo).isBadInput("--entry", "--postop-ct");
        grade(screw.entry(), screw.tip(), "--postop-ct", "ct.nii").isBadInput("either");
        grade(screw.tip(), screw.entry()).isBadInput("swap");
        grade(screw.entry(), screw.tip(), "--diameter", 0.004).isBadInput("--diameter");
        Invocation.of("grade", demo, "--postop-ct", home.resolve("none.nii")).isBadInput("none.nii");

        Invocation shallow = grade(screw.entry(), screw.pointAt(0.005), "--json");
        assertEquals(Main.FAILED, shallow.exit());
        assertTrue(shallow.json().path("reason").asText().contains("8.0 mm"), shallow.out());
        assertTrue(shallow.json().path("grade").isNull());
    }

    @Test
    void aScanThatCouldNotBeWrittenIsRefusedBeforeTheOperation() {
        Path out = home.resolve("never");
        Invocation.of("drill", demo, "--out", out, "--postop-ct", "ct.nrrd").isBadInput(".nii.gz");
        Invocation.of("drill", demo, "--out", out, "--force", "--postop-ct", demo.resolve("ct.nii.gz"))
                .isBadInput("is an input");
        Invocation.of("drill", demo, "--out", out, "--rig", "rig.yaml", "--postop-ct", "ct.nii")
                .isBadInput("only the simulator");
        Invocation.of("drill", demo, "--out", out, "--postop-filling", "screw").isBadInput("--postop-ct");
    }

    private static Invocation grade(Vec3 entry, Vec3 tip, Object... more) {
        return Invocation.of(Stream.concat(
                        Stream.of("grade", demo, "--entry=" + Lengths.point(entry), "--tip=" + Lengths.point(tip)),
                        Stream.of(more))
                .toArray());
    }
}
