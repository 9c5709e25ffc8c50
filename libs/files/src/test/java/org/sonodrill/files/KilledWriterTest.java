package org.sonodrill.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.files.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a process leaves behind when it is ended in the middle of writing a result. */
final class KilledWriterTest {
    private static final String MARKER = "case.json";

    private Path root = Path.of("");

    @BeforeEach
    void useFolder(@TempDir Path folder) {
        root = folder;
    }

    /** Writes a draft over and over, and goes on for a while after it has been told to end. */
    static final class Writer {
        public static void main(String[] args) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> LockSupport.parkNanos(300_000_000)));
            OutputFolder folder = OutputFolder.create(Path.of(args[0]), MARKER, false);
            OutputFile.write(folder.resolve("ct.nii.gz"), out -> out.write(1));
            System.out.println("writing");
            while (true) {
                OutputFile.write(folder.resolve("more/labels.nii.gz"), out -> out.write(new byte[10_000]));
            }
        }

        private Writer() {}
    }

    @Test
    void aRequestToEndLeavesNothingThoughTheWritingGoesOn() throws IOException, InterruptedException {
        Process writer = start();
        writer.destroy();
        writer.waitFor();

        assertEquals(List.of(), names());
    }

    @Test
    void aDraftThatWasRemovedIsNotMadeAgain() throws IOException {
        OutputFolder folder = OutputFolder.create(root.resolve("case"), MARKER, false);
        folder.close();

        assertRefused("was stopped", () -> OutputFile.write(folder.resolve("ct.nii.gz"), out -> out.write(1)));
        assertEquals(List.of(), names());
    }

    @Test
    void aKilledWritersDraftIsInPlainSightUntilTheNextRunRemovesIt() throws IOException, InterruptedException {
        Process writer = start();
        try {
            OutputFolder.create(root.resolve("other"), MARKER, false).close();
            assertEquals(1, names().size(), "a living writer keeps its draft");
        } finally {
            writer.destroyForcibly().waitFor();
        }
        assertTrue(names().get(0).startsWith("sonodrill-draft-"));

        OutputFolder.create(root.resolve("case"), MARKER, false).close();

        assertEquals(List.of(), names());
    }

    @Test
    void aDraftWithNoLockGoesOnlyWhenItIsOldAndHoldsNoEarlierResult() throws IOException {
        String recent = draft(".sonodrill-" + new UUID(0, 1), "new", 0);
        draft(".sonodrill-" + new UUID(0, 2), "new", 2);
        String replacing = draft(".sonodrill-" + new UUID(0, 3), "old1", 2);
        String own = draft(".sonodrill-settings", "new", 2);

        OutputFolder.create(root.resolve("case"), MARKER, false).close();

        assertEquals(List.of(recent, replacing, own), names());
    }

    private String draft(String name, String file, int daysOld) throws IOException {
        Path folder = Files.createDirectory(root.resolve(name));
        FileTime then = FileTime.from(Instant.now().minus(Duration.ofDays(daysOld)));
        Files.setLastModifiedTime(Files.writeString(folder.resolve(file), "x"), then);
        Files.setLastModifiedTime(folder, then);
        return name;
    }

    private Process start() throws IOException {
        Process writer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Writer.class.getName(),
                        root.resolve("case").toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertEquals("writing", writer.inputReader(UTF_8).readLine());
        return writer;
    }

    private List<String> names() throws IOException {
        try (Stream<Path> entries = Files.list(root)) {
            return entries.map(entry -> String.valueOf(entry.getFileName()))
                    .sorted()
                    .toList();
        }
    }
}
