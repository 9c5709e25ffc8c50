package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

/** TotalSegmentator is a shell script here. */
final class PlanWithoutLabelsTest {
    @TempDir
    Path folder;

    @Test
    void aPrintedSpineGetsThePedicleOfThePatientItWasPrintedFrom() {
        Volume spine = VolumeFiles.read(SharedData.verseLabels("verse014"));
        Path ct = folder.resolve("print.nii");
        NiftiWriter.write(ct, new Volume(spine.grid(), n -> spine.at(n) == 20 || spine.at(n) == 21 ? 120 : -1000));

        Invocation run = plan(ct, "--piece=1=L1", "--json").done();

        assertTrue(run.err().contains("above -440 HU") && run.err().contains("2 is L2, 49 ml"), run.err());
        assertEquals(8, run.json().get("width_mm").asDouble(), 0.5);
        assertTrue(run.json().get("ct_generated").asBoolean());
    }

    @Test
    void runsTotalSegmentatorOnceForEachCtAndKeepsItsLabelsThroughARefusal() throws IOException {
        Path merged = SharedData.path("data/reported/two-in-one/labels.nii.gz");
        install("/bin/cp \"$2\" '" + folder.resolve("given.nii.gz") + "'; /bin/cp '" + merged + "' \"$4\"");

        Invocation first = plan(patient("a.nii", 0));
        Invocation again = plan(patient("renamed.nii", 0), "--level=T3");

        assertEquals(Main.FAILED, first.exit(), first.err());
        assertTrue(first.err().contains("two bodies") && first.err().contains("TotalSegmentator's"), first.err());
        again.isBadInput("totalsegmentator-", "holds no T3");
        assertEquals(1, calls().size());
        assertTrue(calls().get(0).matches("-i \\S+ -o \\S+ --ml --roi_subset .*vertebrae_L2 .*"), calls().get(0));
        assertEquals(-100, VolumeFiles.read(folder.resolve("given.nii.gz")).at(1));
        assertFalse(Files.exists(Path.of(calls().get(0).split(" ", -1)[1]).getParent()), "the copy of the CT is gone");

        plan(patient("a.nii", 1), "--level=T3");

        assertEquals(2, calls().size());
        assertEquals(2, kept());
    }

    @Test
    void keepsNothingOfARunThatFailed() throws IOException {
        Path ct = patient("a.nii", 0);
        Path empty = folder.resolve("empty.nii.gz");
        NiftiWriter.write(empty, new Volume(VolumeFiles.read(ct).grid(), n -> 0));
        var faults = Map.of(
                "echo half > \"$4\"; echo 'out of memory' >&2; exit 3",
                "exit code 3 (out of memory)",
                "echo half > \"$4\"",
                "no label map",
                "/bin/cp '" + empty + "' \"$4\"",
                "found no vertebra");
        for (var fault : faults.entrySet()) {
            install(fault.getKey());

            Invocation run = plan(ct);

            assertEquals(Main.BAD_INPUT, run.exit());
            assertTrue(run.err().contains(fault.getValue()), run.err());
            assertEquals(0, kept());
        }
    }

    @Test
    void givesACommandThatAShellCanRun() throws Exception {
        Path ct = patient("Anne's scan.nii", 0);

        Invocation run = plan(ct);

        run.isBadInput("pip install TotalSegmentator", "--labels totalsegmentator.nii.gz");
        install("test -f \"$2\"");
        String command =
                folder.resolve("bin") + "/" + run.err().substring(run.err().indexOf("TotalSegmentator -i"));
        assertEquals(0, new ProcessBuilder("sh", "-c", command).start().waitFor());
    }

    @Test
    void refusesOptionsThatWouldBeIgnored() {
        Path ct = patient("a.nii", 0);

        plan(ct, "--threshold=200").isBadInput("may be a patient's");
        plan(ct, "--threshold=NaN").isBadInput("--threshold must be a number");
        plan(ct, "--piece=1=L2", "--labels=" + ct).isBadInput("leave them out");
        plan(ct, "--label=3").isBadInput("leave them out");
    }

    /** Fat beside muscle. Patients differ in their first voxel. */
    private Path patient(String name, int which) {
        Grid grid = Grid.covering(Vec3.ZERO, Vec3.ofMillimetres(40, 40, 40), 0.002);
        Path file = folder.resolve(name);
        NiftiWriter.write(file, new Volume(grid, n -> n == 0 ? which : n < grid.voxelCount() / 2 ? -100 : 50));
        return file;
    }

    private void install(String script) throws IOException {
        Path program = Files.createDirectories(folder.resolve("bin")).resolve("TotalSegmentator");
        Files.writeString(program, "#!/bin/sh\necho \"$@\" >> '" + folder.resolve("calls") + "'\n" + script + "\n");
        assertTrue(program.toFile().setExecutable(true));
    }

    private List<String> calls() throws IOException {
        return Files.readAllLines(folder.resolve("calls"));
    }

    private long kept() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().contains("/cases/totalsegmentator-"))
                    .count();
        }
    }

    private Invocation plan(Path ct, String... options) {
        boolean hasLevel = Stream.of(options).anyMatch(option -> option.startsWith("--level"));
        return Invocation.in(
                Map.of("PATH", folder.resolve("bin").toString()),
                Stream.of(
                                Stream.of("plan", "--side=left", "--ct=" + ct, "--out=" + folder.resolve("cases/one")),
                                Stream.ofNullable(hasLevel ? null : "--level=L2"),
                                Stream.of(options))
                        .flatMap(words -> words)
                        .toArray());
    }
}
