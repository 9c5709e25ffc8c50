package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.FolderLock;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;

/** Where a study keeps its work. Each part is a file that appears whole or not at all, so a kill loses none. */
record StudyFolder(Path path, Design design, Shard shard) {
    static final String MANIFEST = "study.json";

    private static final String NOISE = "noise.json";
    private static final String RECORDINGS = "recordings";
    private static final String CONDITIONS = "conditions";

    /** Format 2 adds varied parameters and a model for each condition. A study with neither keeps format 1. */
    private static final int FORMAT_VERSION = 2;

    /** Format 2 adds the fingerprint, and format 3 the causes. */
    private static final int PART_FORMAT_VERSION = 3;

    private static final String PARTS = "parts";
    private static final Pattern PART_NAME = Pattern.compile("(\\d{7,10})\\.json");
    private static final List<String> SINGLE_FILES =
            List.of(StudyResults.REPORT, StudyResults.SUMMARY, StudyResults.RUNS, NOISE);

    private record Manifest(int formatVersion, Shard shard, Design design) {}

    private record Stored(int formatVersion, @Nullable String fingerprint, List<RunResult> runs) {}

    static boolean isAt(Path path) {
        return Files.exists(path.resolve(MANIFEST));
    }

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
     * @param inputs files that must survive that
     */
    FolderLock claim(boolean force, List<Path> inputs) {
        if (!isAt(path)
                && Stream.of(SINGLE_FILES.stream(), Stream.of(PARTS, RECORDINGS), namesIfVaried())
                        .flatMap(names -> names)
                        .anyMatch(name -> Files.exists(path.resolve(name)))) {
            throw new BadInputException(path, "holds results that are not a study's. Choose another folder.");
        }
        FolderLock lock = FolderLock.acquire(path);
        try {
            if (isAt(path)) {
                StudyFolder earlier = read(path);
                if (force) {
                    earlier.clear(inputs);
                } else {
                    requireSame(earlier);
                }
            }
            writeManifest();
            return lock;
        } catch (RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    private void requireSame(StudyFolder earlier) {
        if (!earlier.equals(this)) {
            throw new BadInputException(
                    path,
                    (earlier.design.equals(design)
                                    ? "holds shard " + earlier.shard + " of this study, not " + shard
                                    : "holds a different study: the file, its input, the detector or a plug-in has changed")
                            + ". Choose another folder, or add --force to start afresh.");
        }
    }

    void writeManifest() {
        int version = namesIfVaried().findAny().isPresent() ? FORMAT_VERSION : 1;
        Json.write(path.resolve(MANIFEST), new Manifest(version, shard, design));
    }

    private Stream<String> namesIfVaried() {
        return Stream.concat(
                design.hasModelsPerCondition() ? Stream.of(CONDITIONS) : Stream.empty(),
                design.varied().isEmpty() ? Stream.empty() : Stream.of(Effects.FILE, EffectFigures.FOLDER));
    }

    Path noiseFile(int condition) {
        return modelsOf(condition).resolve(NOISE);
    }

    Path recordingsOf(int condition) {
        return modelsOf(condition).resolve(RECORDINGS);
    }

    private Path modelsOf(int condition) {
        return design.hasModelsPerCondition()
                ? path.resolve(CONDITIONS).resolve(String.format(Locale.ROOT, "%03d", condition))
                : path;
    }

    /** Returns the conditions whose models are stored: the first stands for all unless each has its own. */
    IntStream modelledConditions() {
        return IntStream.range(
                0, design.hasModelsPerCondition() ? design.conditions().size() : 1);
    }

    Path partFile(int number) {
        return path.resolve(PARTS).resolve(String.format(Locale.ROOT, "%07d.json", number));
    }

    /** A part that a power cut has left unreadable counts as not done. One of another study is an error. */
    boolean hasPart(int number) {
        JsonNode tree;
        try {
            if (!Files.exists(partFile(number))) {
                return false;
            }
            tree = Json.readTree(partFile(number));
        } catch (BadInputException damaged) {
            return false;
        }
        return !runsOf(number, tree).isEmpty();
    }

    List<RunResult> part(int number) {
        return runsOf(number, Json.readTree(partFile(number)));
    }

    private List<RunResult> runsOf(int number, JsonNode tree) {
        Path file = partFile(number);
        if (tree.path("format_version").asInt() > PART_FORMAT_VERSION) {
            throw new BadInputException(file, "was written by a newer release. Use that one.");
        }
        Stored stored = Json.convert(file, tree, Stored.class);
        boolean isOurs = stored.formatVersion == 1 || fingerprintOf(number).equals(stored.fingerprint);
        if (!isOurs || !hasRunsOf(design.part(number), stored.runs)) {
            throw new BadInputException(
                    file, "belongs to another study, or to another part. Move it away, and run the study again.");
        }
        return stored.runs.stream().map(RunResult::withoutUntestedCertificate).toList();
    }

    /** This is all that can be checked of a part of format 1. */
    private boolean hasRunsOf(Design.Part part, List<RunResult> runs) {
        List<String> controllers = design.controllers();
        return runs.size() == part.seedCount() * controllers.size()
                && IntStream.range(0, runs.size())
                        .allMatch(n -> runs.get(n).seed() == part.firstSeed() + n / controllers.size()
                                && runs.get(n).controller().equals(controllers.get(n % controllers.size())));
    }

    private String fingerprintOf(int part) {
        return new Fingerprint().addTree(Json.tree(design)).add(part).finish();
    }

    void store(int number, List<RunResult> runs) {
        writeText(partFile(number), Json.line(new Stored(PART_FORMAT_VERSION, fingerprintOf(number), runs)));
    }

    static void writeText(Path file, String text) {
        OutputFile.write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }

    /** Returns what this study wrote, but for its tables and report. Whatever else lies among it is the user's. */
    List<Path> workFiles() {
        List<Path> files = new ArrayList<>(
                filesIn(path.resolve(PARTS)).stream().filter(this::isPart).toList());
        files.add(path.resolve(CodeHistory.FILE));
        modelledConditions().forEach(condition -> {
            files.addAll(Recorder.ownAmong(filesIn(recordingsOf(condition))));
            files.add(noiseFile(condition));
        });
        if (!design.varied().isEmpty()) {
            files.add(path.resolve(Effects.FILE));
            new EffectFigures(design).fileNames().forEach(name -> files.add(path.resolve(name)));
        }
        return files.stream().filter(Files::isRegularFile).toList();
    }

    private boolean isPart(Path file) {
        Matcher name = PART_NAME.matcher(String.valueOf(file.getFileName()));
        return name.matches() && Long.parseLong(name.group(1)) < design.partCount();
    }

    private static List<Path> filesIn(Path folder) {
        try (Stream<Path> files = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
            return files.filter(Files::isRegularFile).toList();
        } catch (IOException e) {
            throw InputFiles.unreadable(folder, e);
        }
    }

    /** Leaves the manifest, so that the folder is still known if this is cut short. */
    private void clear(List<Path> inputs) {
        List<Path> doomed = Stream.concat(SINGLE_FILES.stream().map(path::resolve), workFiles().stream())
                .filter(Files::isRegularFile)
                .distinct()
                .toList();
        for (Path file : doomed) {
            if (inputs.stream().anyMatch(input -> OutputFile.isSame(input, file))) {
                throw new BadInputException(
                        file,
                        "is an input of this study, and --force would remove it. Name a copy outside " + path
                                + ", or choose another folder.");
            }
        }
        for (Path file : doomed) {
            try {
                Files.delete(file);
            } catch (IOException e) {
                throw OutputFile.unwritable(file, e);
            }
        }
    }
}
