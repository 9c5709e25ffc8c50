package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CampaignCommandTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "faults, --patients=0, --patients must be 1 or more",
        "faults, --only=earthquake, earthquake",
        "mixed, --operations=0, --operations must be 1 or more",
        "mixed, --recorded-breathing=absent.csv, absent.csv",
        "mixed, --only=solver-failure, this campaign has only the faults",
        "kills, --only=marker-hidden, this campaign has only the faults",
        "soak, --clock-rate=2, --clock-rate must lie between"
    })
    void aBadOptionIsNamedBeforeAnythingIsWritten(String campaign, String option, String message) {
        Path out = folder.resolve("out");

        Invocation run = Invocation.of("campaign", campaign, option, "--out", out);

        assertEquals(Main.BAD_INPUT, run.exit(), run.err());
        assertTrue(run.err().contains(message), run.err());
        assertFalse(Files.exists(out));
    }
}
