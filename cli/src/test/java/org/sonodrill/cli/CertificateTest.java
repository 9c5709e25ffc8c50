package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificateTest {
    private static Path home;
    private static Path stored;

    @BeforeAll
    static void store(@TempDir Path temporary) throws IOException {
        home = temporary;
        stored = DemoCase.storeIn(home);
    }

    @Test
    void drillKeepsTheVerdictThatPlanShowsEvenWithASlowScanner() throws IOException {
        JsonNode planned = Invocation.of(
                        "plan",
                        "--labels",
                        stored.resolve("labels.nii.gz"),
                        "--scheme=verse",
                        "--level=L3",
                        "--side=left",
                        "--out",
                        home.resolve("own"),
                        "--json")
                .done()
                .json();
        JsonNode result = drill("usual", home.resolve("own"), "--seed=1").done().json();
        JsonNode slow = drill("slow", home.resolve("own"), "--scanner-hz=3.3", "--latency-ms=150")
                .done()
                .json();

        assertEquals(planned.get("certificate"), result.get("certificate"));
        assertEquals("A", result.get("certified_grade").asText());
        assertTrue(Files.readString(home.resolve("usual/report.html")).contains("Certified grade A"));
        assertTrue(slow.at("/certificate/tube_mm").asDouble()
                > result.at("/certificate/tube_mm").asDouble());
        for (JsonNode one : new JsonNode[] {result, slow}) {
            assertEquals("A", one.get("grade").asText());
            assertEquals(1, one.get("tube_containment").asDouble());
            assertFalse(one.get("breakthrough").asBoolean());
        }
    }

    @Test
    void refusesBeforeItMovesWhenTheNoiseIsTooLargeForTheBone() throws IOException {
        Path noise = home.resolve("noise.json");
        Invocation.of("calibrate", "--errors", MadeUpErrors.write(home.resolve("log.csv"), 5, 1.2, 1), "--out", noise)
                .done();

        Invocation refused = drill("refused", stored, "--noise=" + noise);

        assertEquals(Main.FAILED, refused.exit());
        assertEquals("refused", refused.json().get("outcome").asText());
        assertTrue(refused.json().get("reason").asText().contains("not even grade B"), refused.out());
        assertTrue(refused.json().get("certified_grade").isNull()
                && refused.json().get("drilled_tip_ras_mm").isNull());
    }

    @Test
    void stopsShortOfTheBoneWhenThePatientBreathesFarMoreThanTheModelKnows() {
        JsonNode result = drill("deep", stored, "--breathing-mm=7").json();

        assertTrue(result.get("reason").asText().contains("contradict the noise model"), result.toString());
        assertTrue(result.get("drilled_tip_ras_mm").isNull(), result.toString());
    }

    @Test
    void aRiskMustBeAProbability() {
        drill("bad", stored, "--risk=1").isBadInput("--risk");
    }

    private static Invocation drill(String out, Path plan, String option) {
        return drill(out, plan, option, "--force");
    }

    private static Invocation drill(String out, Path plan, String option, String another) {
        return Invocation.of("drill", plan, "--lockstep", "--json", "--out", home.resolve(out), option, another);
    }
}
