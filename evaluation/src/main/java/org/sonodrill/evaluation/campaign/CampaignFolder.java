package org.sonodrill.evaluation.campaign;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.FolderLock;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.operation.recording.Recorder;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.registration.RegistrationMethods;

/** Where a campaign keeps its work. Each part is a file that appears whole or not at all, so a kill loses none. */
record CampaignFolder(Path path, Map<String, String> settings, FolderLock lock) implements AutoCloseable {
    static final int FORMAT_VERSION = 1;

    private static final String MANIFEST = "campaign.json";
    private static final String RESULT = "result.json";
    private static final String PARTS = "parts";
    private static final String RECORDINGS = "recordings";
    private static final String REPORTS = "reports";

    private record Manifest(int formatVersion, Map<String, String> settings) {}

    /**
     * Begins a campaign or takes it up again, and keeps other commands out until it is closed. With {@code force}, an
     * earlier one is cleared away.
     */
    static CampaignFolder open(Path path, Map<String, String> settings, boolean force) {
        if (!Files.exists(path.resolve(MANIFEST))
                && Stream.of(RESULT, PARTS, RECORDINGS, REPORTS)
                        .map(path::resolve)
                        .anyMatch(Files::exists)) {
            throw new BadInputException(path, "holds results that are not a campaign's. Choose another folder.");
        }
        var folder = new CampaignFolder(path, settings, FolderLock.acquire(path));
        try {
            folder.begin(force);
            return folder;
        } catch (RuntimeException e) {
            folder.close();
            throw e;
        }
    }

    private void begin(boolean force) {
        Path manifest = path.resolve(MANIFEST);
        if (Files.exists(manifest)) {
            if (!Json.readTree(manifest).has("format_version")) {
                throw new BadInputException(manifest, "is not that of a campaign. Choose another folder.");
            }
            if (force) {
                clear();
            } else if (!completed(read(manifest, Manifest.class).settings).equals(completed(settings))) {
                throw new BadInputException(
                        path,
                        "holds a campaign with other settings. Choose another folder, or add --force to replace it.");
            }
        }
        Json.write(manifest, new Manifest(FORMAT_VERSION, settings));
    }

    /** A campaign from before a setting existed ran with its default. */
    private static Map<String, String> completed(Map<String, String> settings) {
        Map<String, String> all = new HashMap<>(settings);
        all.putIfAbsent("registration", RegistrationMethods.DEFAULT);
        return all;
    }

    @Override
    public void close() {
        lock.close();
    }

    <T> Optional<T> part(int number, Class<T> type) {
        return Optional.of(partFile(number)).filter(Files::exists).map(file -> read(file, type));
    }

    void store(int number, Object part) {
        Json.write(partFile(number), part);
    }

    /** Returns a recorder for a live operation, whose file replaces that of an interrupted attempt. */
    Recorder recorder(int number, Site site) {
        try {
            Files.createDirectories(path.resolve(RECORDINGS));
        } catch (IOException e) {
            throw unwritable(e);
        }
        discardRecording(number);
        return new Recorder(recordingFile(number), false, site::connect);
    }

    /** Returns the folder for one operation's result and report. */
    Path reportFolder(int number) {
        try {
            return Files.createDirectories(path.resolve(REPORTS).resolve(String.format(Locale.ROOT, "%05d", number)));
        } catch (IOException e) {
            throw unwritable(e);
        }
    }

    void discardRecording(int number) {
        try {
            Files.deleteIfExists(recordingFile(number));
        } catch (IOException e) {
            throw unwritable(e);
        }
    }

    private BadInputException unwritable(IOException cause) {
        return OutputFile.unwritable(path, cause);
    }

    boolean hasResult() {
        return Files.exists(path.resolve(RESULT));
    }

    /** Writes result.json, and returns its text. */
    String conclude(Object result) {
        Json.write(path.resolve(RESULT), result);
        return Json.text(result);
    }

    private Path partFile(int number) {
        return path.resolve(PARTS).resolve(String.format(Locale.ROOT, "%05d.json", number));
    }

    private Path recordingFile(int number) {
        return path.resolve(RECORDINGS).resolve(String.format(Locale.ROOT, "%05d.mcap", number));
    }

    private static <T> T read(Path file, Class<T> type) {
        JsonNode tree = Json.readTree(file);
        if (tree.path("format_version").asInt() > FORMAT_VERSION) {
            throw new BadInputException(file, "was written by a newer release. Use that one.");
        }
        return Json.convert(file, tree, type);
    }

    private void clear() {
        try {
            deleteNumbered(path.resolve(PARTS), "json");
            deleteNumbered(path.resolve(RECORDINGS), "mcap");
            deleteReports(path.resolve(REPORTS));
            Files.deleteIfExists(path.resolve(RESULT));
        } catch (IOException e) {
            throw new BadInputException(path, "cannot be cleared. Choose another folder.", e);
        }
    }

    private static void deleteReports(Path reports) throws IOException {
        try (Stream<Path> folders = Files.isDirectory(reports) ? Files.list(reports) : Stream.empty()) {
            for (Path folder : folders.toList()) {
                if (String.valueOf(folder.getFileName()).matches("\\d{5,}")
                        && Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
                    Files.deleteIfExists(folder.resolve(RESULT));
                    Files.deleteIfExists(folder.resolve("report.html"));
                    try {
                        Files.delete(folder);
                    } catch (DirectoryNotEmptyException usersFiles) {
                        // They stay.
                    }
                }
            }
        }
    }

    private static void deleteNumbered(Path folder, String extension) throws IOException {
        try (Stream<Path> files = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
            for (Path file : files.toList()) {
                if (String.valueOf(file.getFileName()).matches("\\d{5,6}\\." + extension)) {
                    Files.delete(file);
                }
            }
        }
    }
}
