package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;

/** Where a study keeps its work. Each part is a file that appears whole or not at all, so a kill loses none. */
record StudyFolder(Path path, Design design, Shard shard) {
    static final String MANIFEST = "study.json";
    static final String NOISE = "noise.json";
    static final String RECORDINGS = "recordings";

    private static final int FORMAT_VERSION = 1;
    private static final String PARTS = "parts";
    private static final String LOCK = ".lock";

    /** All that a study writes, the manifest last so that a folder is known until it is cleared. */
    private static final List<String> OURS =
            List.of(StudyResults.REPORT, StudyResults.SUMMARY, StudyResults.RUNS, PARTS, NOISE, RECORDINGS, MANIFEST);

    private record Manifest(int formatVersion, Shard shard, Design design) {}

    private record Stored(int formatVersion, List<RunResult> runs) {}

    static StudyFolder read(Path path) {
        Path file = path.resolve(MANIFEST);
        if (!Files.isRegularFile(file)) {
            throw new BadInputException(path, "holds no " + MANIFEST + ". Give a folder that 'study' has written.");
        }
        JsonNode tree = Json.readTree(file);
        if (tree.path("format_version").asInt() > FORMAT_VERSION) {
            throw new BadInputException(file, "was written by a newer release. Use that one.");
        }
        Manifest manifest = Json.convert(file, tree, Manifest.class);
        return new StudyFolder(path, manifest.design, manifest.shard);
    }

    /**
     * Begins the study here or takes it up again, and keeps other processes out until the result is closed.
     *
     * @param force whether to clear away an earlier study, even the same one
     */
    FileChannel claim(boolean force) {
        try {
            Files.createDirectories(path);
            FileChannel lock =
                    FileChannel.open(path.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                begin(lock, force);
                return lock;
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (OverlappingFileLockException e) {
            throw inUse();
        } catch (IOException e) {
            throw new BadInputException(path, "cannot be written as a folder. Choose another place.", e);
        }
    }

    private void begin(FileChannel lock, boolean force) throws IOException {
        if (lock.tryLock() == null) {
            throw inUse();
        }
        boolean known = Files.exists(path.resolve(MANIFEST));
        if (!known && OURS.stream().map(path::resolve).anyMatch(Files::exists)) {
            throw new BadInputException(path, "holds results that are not a study's. Choose another folder.");
        }
        if (known) {
            StudyFolder earlier = read(path);
            if (force) {
                clear();
            } else if (!earlier.equals(this)) {
                throw new BadInputException(
                        path,
                        (earlier.design.equals(design)
                                        ? "holds shard " + earlier.shard + " of this study, not " + shard
                                        : "holds a different study: the file, its input or the detector has changed")
                                + ". Choose another folder, or add --force to start afresh.");
            }
        }
        writeManifest();
    }

    void writeManifest() {
        Json.write(path.resolve(MANIFEST), new Manifest(FORMAT_VERSION, shard, design));
    }

    Path partFile(int number) {
        return path.resolve(PARTS).resolve(String.format(Locale.ROOT, "%07d.json", number));
    }

    /** A part that a power cut has left unreadable counts as not done. */
    boolean hasPart(int number) {
        try {
            return Files.exists(partFile(number)) && !part(number).isEmpty();
        } catch (BadInputException damaged) {
            return false;
        }
    }

    List<RunResult> part(int number) {
        List<RunResult> runs = Json.read(partFile(number), Stored.class).runs;
        Design.Part part = design.part(number);
        if (runs.size() != part.seedCount() * design.controllers().size()
                || runs.get(0).seed() != part.firstSeed()) {
            throw new BadInputException(partFile(number), "holds other runs than it should. Run the study again.");
        }
        return runs;
    }

    void store(int number, List<RunResult> runs) {
        writeText(partFile(number), Json.line(new Stored(FORMAT_VERSION, runs)));
    }

    static void writeText(Path file, String text) {
        OutputFile.write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }

    private void clear() {
        for (String name : OURS) {
            if (Files.exists(path.resolve(name))) {
                try (Stream<Path> files = Files.walk(path.resolve(name))) {
                    for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                        Files.delete(file);
                    }
                } catch (IOException e) {
                    throw new UncheckedIOException(path.resolve(name) + " cannot be removed", e);
                }
            }
        }
    }

    private BadInputException inUse() {
        return new BadInputException(
                path, "is in use by a study that is still running. Give each shard its own folder.");
    }
}
