package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;

/** What {@code plan} was given and what it checked reach every later command, through the case's folder alone. */
final class WhatACaseRemembersTest {
    private static Path home = Path.of("");
    private static Invocation planned = new Invocation(0, "", "");

    @BeforeAll
    static void plan(@TempDir Path temporary) throws IOException {
        home = temporary;
        Path errors = MadeUpErrors.write(home.resolve("seen.csv"), 20, 0.1, 1);
        Path noise = home.resolve("noise.json");
        Invocation.of("calibrate", "--errors", errors, "--out", noise).done();
        Path labels = DemoCase.storeIn(home).resolve("labels.nii.gz");
        planned = Invocation.of(
                        "plan",
                        "--world=ideal",
                        "--labels",
                        labels,
                        "--scheme=verse",
                        "--level=L3",
                        "--side=left",
                        "--noise",
                        noise,
                        "--risk=0.02",
                        "--out",
                        home.resolve("own"),
                        "--json")
                .done();
        Files.delete(noise);
        Files.writeString(home.resolve("shipped.json"), NoiseModel.shipped().toJson());
    }

    @Test
    void drillCertifiesAsPlanDidAndSaysThatThereWasNoCt() throws IOException {
        Invocation run = drill("own", "usual");

        JsonNode certificate = run.json().get("certificate");
        assertEquals(0.02, certificate.get("risk").asDouble());
        assertEquals(planned.json().at("/certificate/tube_mm"), certificate.get("tube_mm"));
        assertEquals(
                "shape",
                planned.json().at("/certificate/labels_checked_against").asText());
        assertEquals("shape", certificate.get("labels_checked_against").asText());
        assertTrue(Files.readString(home.resolve("usual/report.html")).contains("not checked against a CT"));
        assertFalse(run.err().contains("overrides"), run.err());
    }

    @Test
    void drillSaysWhatItsOptionsOverride() {
        Invocation run = drill("own", "overridden", "--risk=0.005", "--noise=" + home.resolve("shipped.json"));

        assertEquals(0.005, run.json().at("/certificate/risk").asDouble());
        assertNotEquals(planned.json().at("/certificate/tube_mm"), run.json().at("/certificate/tube_mm"));
        assertTrue(run.err().contains("--risk 0.005 overrides the risk of 0.02"), run.err());
        assertTrue(run.err().contains("shipped.json overrides the noise model"), run.err());
    }

    @Test
    void aStudyTakesItsCasesAssumptionsUnlessItHasItsOwnOrTheyDiffer() throws IOException {
        study("taken", "[{folder: own}]", "").done();
        assertEquals(
                Json.readTree(home.resolve("own").resolve(CaseFiles.NOISE_MODEL)),
                Json.readTree(home.resolve("taken/noise.json")));
        assertEquals(
                0.02,
                Json.readTree(home.resolve("taken/summary.json"))
                        .at("/design/operation_risk")
                        .asDouble());

        study("mixed", "[{folder: own}, {folder: case}]", "").isBadInput("'own' and 'case'", "different noise models");

        String said = study("told", "[{folder: own}, {folder: case}]", "noise: shipped.json\noperation_risk: 0.001")
                .done()
                .err();
        assertTrue(
                said.contains("own: 'noise' overrides") && said.contains("own: 'operation_risk' 0.001 overrides"),
                said);
    }

    @Test
    void aCaseThatWasStoredUncheckedIsNotDrilledOnLabelsThatMissItsCt() throws IOException {
        Case c = CaseFiles.read(home.resolve("case"));
        Grid g = c.ct().grid();
        var moved = new Grid(
                g.ni(), g.nj(), g.nk(), g.origin().plus(Vec3.ofMillimetres(-3, 0, 0)), g.stepI(), g.stepJ(), g.stepK());
        CaseFiles.write(
                Files.createDirectory(home.resolve("old")),
                new Case(
                        new Volume(moved, c.ct()::at),
                        c.labels(),
                        c.level(),
                        c.side(),
                        c.screw(),
                        0.004,
                        0.006,
                        c.clearanceMetres(),
                        c.probe(),
                        false));

        Invocation run = drill("old", "never");

        assertEquals(Main.FAILED, run.exit());
        assertEquals("refused", run.json().get("outcome").asText());
        assertTrue(run.err().contains("mm to the right"), run.err());
        study("nor", "[{folder: old}]", "").isBadInput("mm to the right");
    }

    /** The certificate is given before the drill moves, so the operation may end early. */
    private static Invocation drill(String folder, String out, String... more) {
        Stream<Object> usual = Stream.of(
                "drill",
                home.resolve(folder),
                "--out",
                home.resolve(out),
                "--lockstep",
                "--json",
                "--detector=classical",
                "--fault=registration-dead@2");
        return Invocation.of(Stream.concat(usual, Stream.of(more)).toArray());
    }

    private static Invocation study(String name, String cases, String more) throws IOException {
        Path file = Files.writeString(
                home.resolve(name + ".yaml"),
                "cases: " + cases + "\ncontrollers: [position]\nseeds: {first: 1, count: 2}\nfast: {errors: seen.csv}\n"
                        + more);
        return Invocation.of("study", file, "--out", home.resolve(name));
    }
}
