package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.FolderLock;
import org.sonodrill.files.Json;
import org.sonodrill.testkit.SharedData;

/** No command deletes, overwrites or drops what is the user's, with or without --force. */
class NothingIsLostTest {
    /** Two cases make two parts, of one quick run each. */
    private static final String STUDY = """
            cases: [{name: a, folder: case}, {name: b, folder: case}]
            controllers: [robust-subgaussian]
            seeds: {first: 1, count: 1}
            noise: noise.json
            fast: {errors: log.csv}
            """;

    private static final String COURSES = "{\"format_version\":1,\"courses\":[]}";

    private static Path home;
    private static Path log;

    @TempDir
    Path folder;

    @BeforeAll
    static void prepare(@TempDir Path temporary) throws IOException {
        home = temporary;
        DemoCase.storeIn(home);
        log = MadeUpErrors.write(home.resolve("log.csv"), 5, 0.1, 1);
        Invocation.of("calibrate", "--errors", log, "--out", home.resolve("noise.json"))
                .done();
    }

    @Test
    void aForcedStudyClearsItsOwnFilesOnly() throws IOException {
        study(STUDY, folder).done();
        List<Path> own = List.of(put("recordings/7.json", COURSES), put("recordings/7.csv", "run,step"));
        List<Path> users = List.of(
                put("recordings/bench.csv", "mine"),
                put("recordings/20240131.csv", "mine"),
                put("recordings/8.json", "{}"),
                put("recordings/old/7.json", COURSES),
                put("parts/notes.txt", "mine"),
                put("parts/2024013.json", "{}"));
        Path input = Files.copy(log, folder.resolve("recordings/log.csv"));

        study(STUDY.replace(", {name: b, folder: case}", "").replace("log.csv", input.toString()), folder, "--force")
                .done();

        assertTrue(users.stream().allMatch(Files::exists) && Files.exists(input));
        assertTrue(own.stream().noneMatch(Files::exists));
        assertFalse(Files.exists(folder.resolve("parts/0000001.json")));
    }

    @Test
    void aForcedStudyRefusesToClearItsInput() throws IOException {
        study(STUDY, folder).done();
        put("recordings/7.json", COURSES);
        Path recorded = Files.copy(log, folder.resolve("recordings/7.csv"));
        var before = contents(folder);

        study(STUDY.replace("noise.json", folder.resolve("noise.json").toString()), folder, "--force")
                .isBadInput("noise.json", "is an input");
        study(STUDY.replace("log.csv", recorded.toString()), folder, "--force").isBadInput("7.csv", "is an input");

        assertEquals(before, contents(folder));
    }

    @Test
    void aUsersFileIsNeverTakenForARecording() throws IOException {
        study(STUDY, folder).done();
        put("recordings/2000001.csv", Files.readString(log));
        var before = contents(folder);

        study(STUDY.replace("errors: log.csv", "recorded_runs: 1"), folder, "--force")
                .isBadInput("2000001.csv", "Move it away");

        assertEquals(before, contents(folder));
    }

    @Test
    void nothingIsForcedIntoAFolderThatIsInUse() throws Exception {
        Path running = folder.resolve("running");
        Path other = folder.resolve("other");
        study(STUDY, running).done();
        study(STUDY + "risk: 0.02", other).done();
        var before = contents(running);

        try (var unused = FolderLock.acquire(running)) {
            study(STUDY, running, "--force").isBadInput("still running");
            Invocation.of("merge", other, "--out", running, "--force").isBadInput("still running");
            // The refusals in this process have not freed the lock for others.
            Invocation.after("true", "merge", other, "--out", running, "--force")
                    .isBadInput("still running");
        }

        assertEquals(before, contents(running));
    }

    @Test
    void aForcedMergeLeavesNothingOfTheOtherStudyAndAllOfTheUsers() throws IOException {
        Path small = Files.createTempDirectory(home, "small");
        study(STUDY.replace(", {name: b, folder: case}", ""), small).done();
        study(STUDY, folder).done();
        put("recordings/7.json", COURSES);
        Path users = put("recordings/bench.csv", "mine");

        Invocation.of("merge", small, "--out", folder, "--force").done();

        assertEquals("mine", Files.readString(users));
        Files.delete(users);
        assertEquals(contents(small), contents(folder));
    }

    @Test
    void aPartOfAnotherStudyOrPlaceIsNeitherUsedNorReplaced() throws IOException {
        Path mine = folder.resolve("mine");
        Path other = folder.resolve("other");
        study(STUDY, mine).done();
        study(STUDY + "risk: 0.02", other).done();

        for (Path foreign : List.of(other.resolve("parts/0000001.json"), mine.resolve("parts/0000000.json"))) {
            Files.copy(foreign, mine.resolve("parts/0000001.json"), StandardCopyOption.REPLACE_EXISTING);
            var before = contents(mine);

            study(STUDY, mine).isBadInput("0000001.json", "another study");
            Invocation.of("merge", mine, "--out", folder.resolve("merged")).isBadInput("0000001.json", "another study");

            assertEquals(before, contents(mine));
        }
    }

    @Test
    void aStudyIsNotResumedWithOtherPlugIns() throws IOException {
        Path out = folder.resolve("out");
        Path jar = folder.resolve("mine.jar");
        try (var content = new JarOutputStream(Files.newOutputStream(jar))) {
            content.putNextEntry(new ZipEntry("version-1"));
        }
        study(STUDY, out, "--plugins", jar).done();
        study(STUDY, out, "--plugins", Files.copy(jar, folder.resolve("renamed.jar")))
                .done();

        study(STUDY, out).isBadInput("different study", "plug-in");
    }

    @Test
    void aStudyOfTooManyRunsWritesNothing() throws IOException {
        Path out = folder.resolve("out");
        String overflow = Files.readString(SharedData.path("data/reported/tables/overflow.yaml"));

        study(overflow, out).isBadInput("too many runs");
        study(STUDY.replace("first: 1, count: 1", "first: 9223372036854775800, count: 5") + "own_seeds: true", out)
                .isBadInput("runs out of seeds");

        assertFalse(Files.exists(out));
    }

    @Test
    void calibrateWritesOverNeitherItsInputsNorItsOtherOutput() throws IOException {
        Path model = folder.resolve("model.json");
        Path link = Files.createSymbolicLink(folder.resolve("link.json"), model);
        Path trace = Files.writeString(home.resolve("trace.csv"), "t,z");
        Path plan = home.resolve("case");
        var before = contents(home);

        for (Path twin : List.of(model, folder.resolve("new/../model.json"), link, model.resolve("inside.csv"))) {
            Invocation.of("calibrate", "--errors", log, "--out", twin, "--save-errors", model, "--force")
                    .isBadInput("model.json", "a file of its own");
        }
        Path tested = home.resolve("noise.json");
        Invocation.of("calibrate", "--errors", log, "--check", tested, "--save-errors", tested, "--force")
                .isBadInput("noise.json", "is an input");
        Invocation.of("calibrate", plan, "--out", plan.resolve("case.json"), "--force")
                .isBadInput("case.json", "is an input");
        Invocation.of("calibrate", plan, "--breathing", trace, "--out", model, "--save-errors", trace, "--force")
                .isBadInput("trace.csv", "is an input");

        assertEquals(before, contents(home));
        assertFalse(Files.exists(model));
    }

    @Test
    void runsNamedWithAHashAreRead() throws IOException {
        Path model = folder.resolve("n.json");

        Invocation.of("calibrate", "--errors", SharedData.path("data/reported/tables/hash-run.csv"), "--out", model)
                .done();

        assertTrue(Json.readTree(model).get("provenance").asText().contains("5 runs, 200 samples"));
    }

    @Test
    void aSpreadsheetsErrorInATraceIsNamed() {
        Path trace = SharedData.path("data/reported/tables/trace-div0.csv");

        Invocation.of("drill", home.resolve("case"), "--lockstep", "--breathing", trace, "--out", folder)
                .isBadInput("line 2", "#DIV/0!");
    }

    @Test
    void theAsciiLocaleSpoilsNoName() throws Exception {
        Path points = SharedData.path("data/reported/tables/umlaut.mrk.json");
        Path file = Files.writeString(home.resolve("ascii.yaml"), STUDY.replace("log.csv", "l\u00f6g.csv"));

        Invocation inspected = Invocation.after("export LC_ALL=C", "inspect", points, "--json");

        assertTrue(inspected.done().out().contains("Eingang \u00e4"), inspected.out());
        Invocation.after("export LC_ALL=C", "study", file, "--detector=classical", "--out", folder.resolve("out"))
                .isBadInput("l\u00f6g.csv");
    }

    /** A limit on a file's size fails a write as a full disk does, and needs no rights. */
    @Test
    void aWriteThatFailsIsExplainedAndLeavesTheEarlierResult() throws Exception {
        Path result = put("demo/result.json", "{}");
        Path model = put("model.json", "earlier");
        String asLaunched = "export JDK_JAVA_OPTIONS=-Dsonodrill.demoCase=" + home.resolve("case");
        var before = contents(folder);

        Invocation demo = Invocation.after(
                asLaunched + "; ulimit -f 100", "demo", "--lockstep", "--force", "--out", result.getParent());
        Invocation.after("ulimit -f 1", "calibrate", "--errors", log, "--out", model, "--force")
                .isBadInput(model + ": cannot be written");

        assertEquals(Main.BAD_INPUT, demo.exit(), demo.err());
        assertTrue(demo.err().contains("sonodrill: " + folder.resolve("demo/case")), demo.err());
        assertTrue(demo.err().contains(".nii.gz: cannot be written"), demo.err());
        assertEquals(before, contents(folder));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void outputThatIsLostIsNoSuccess() throws Exception {
        Invocation.after("exec >/dev/full", "--version").isBadInput("standard output cannot be written");
    }

    private static Invocation study(String yaml, Path out, Object... options) throws IOException {
        Path file = Files.writeString(home.resolve("study.yaml"), yaml);
        return Invocation.of(
                Stream.concat(Stream.of("study", file, "--detector=classical", "--out", out), Stream.of(options))
                        .toArray());
    }

    private Path put(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    /** Leaves out the lock, since reading it would free it. */
    private static Map<Path, Integer> contents(Path root) throws IOException {
        Map<Path, Integer> hashes = new TreeMap<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.filter(each -> Files.isRegularFile(each) && !each.endsWith(".lock"))
                    .toList()) {
                hashes.put(root.relativize(file), Arrays.hashCode(Files.readAllBytes(file)));
            }
        }
        return hashes;
    }
}
