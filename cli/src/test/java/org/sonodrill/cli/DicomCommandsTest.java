package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.testkit.SharedData;

class DicomCommandsTest {
    @TempDir
    Path folder;

    @Test
    void inspectAsksWhichSeriesOfAZipAndTakesTheAnswer() throws IOException {
        Path zip = folder.resolve("export.zip");
        try (var out = new ZipOutputStream(Files.newOutputStream(zip))) {
            for (String series : new String[] {"jpegls", "seg-in-folder"}) {
                try (Stream<Path> files = Files.list(reported(series + "/ct"))) {
                    for (Path file : files.toList()) {
                        out.putNextEntry(new ZipEntry(series + "/" + file.getFileName()));
                        Files.copy(file, out);
                    }
                }
            }
        }

        Invocation asked = Invocation.of("inspect", zip);
        Invocation answered = Invocation.of("inspect", zip, "--series", "2.2", "--json");

        assertEquals(Main.BAD_INPUT, asked.exit());
        assertTrue(asked.err().contains("\"Spine bone\" (CT, 44 axial slices, 2.00 mm apart)"), asked.err());
        assertEquals(-101_455_513, answered.done().json().path("sum").asDouble());
    }

    @Test
    void plansFromAStructureSet() {
        Invocation planned =
                plan("rtstruct/ct", reported("rtstruct/rtstruct.dcm"), "L2").done();

        assertTrue(planned.out().contains("checked against the CT"), planned.out());
        assertFalse(planned.err().contains("pixels of 0.5 mm"), planned.err());
    }

    @Test
    void refusesToPlanWhereTheSlicesAreTooFarApart() {
        plan("uneven/ct", SharedData.verseLabels("verse014"), "L3")
                .isBadInput("gap of 4.0 mm between slices through L3");

        assertFalse(Files.exists(folder.resolve("case")));
    }

    @Test
    void soDoesAStudy() throws IOException {
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                "{cases: [{ct: '%s', labels: '%s', scheme: verse, level: L3, side: left}], controllers: [corridor], seeds: {first: 1, count: 1}}"
                        .formatted(reported("uneven/ct"), SharedData.verseLabels("verse014")));

        Invocation.of("study", study, "--out", folder.resolve("out"))
                .isBadInput("gap of 4.0 mm between slices through L3");
    }

    private Invocation plan(String ct, Path labels, String level) {
        return Invocation.of(
                "plan",
                "--ct",
                reported(ct),
                "--labels",
                labels,
                "--level",
                level,
                "--side",
                "left",
                "--out",
                folder.resolve("case"));
    }

    private static Path reported(String name) {
        return SharedData.path("data/reported/" + name);
    }
}
