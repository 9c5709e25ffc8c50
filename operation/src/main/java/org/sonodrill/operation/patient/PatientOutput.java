package org.sonodrill.operation.patient;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.CaseFiles;

/** A patient's folder of results. Whatever a new result would replace is moved to {@code earlier/}. */
final class PatientOutput {
    static final String RESULT = "result.json";
    static final String REPORT = "report.html";
    static final String JOURNAL = "journal.jsonl";

    private static final String EARLIER = "earlier";

    /** For one screw's result and report. A hole cannot be drilled again for a result that was lost. */
    private static final long ROOM_BYTES = 8 << 20;

    private final Path folder;

    PatientOutput(Path folder) {
        this.folder = folder;
    }

    /** Refuses a folder that is somebody else's, before a lock is put in it. */
    void requireEmptyOrResults(Set<String> screws) {
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new BadInputException(folder, "exists and is not a folder. Choose another name.");
        }
        Set<String> names = names();
        // A rig's journal lies elsewhere, so a run that was killed there leaves only these.
        boolean ofKilledRun = names.stream()
                .allMatch(name -> name.equals(EARLIER)
                        || name.equals(REPORT)
                        || (screws.contains(name)
                                && !Files.exists(folder.resolve(name).resolve(CaseFiles.MARKER))));
        if (!names.contains(RESULT) && !names.contains(JOURNAL) && !ofKilledRun) {
            throw new BadInputException(
                    folder,
                    "is not empty, and has no " + RESULT + ", so it is not an earlier result that --force may replace."
                            + " Choose a new or empty folder.");
        }
    }

    /** Makes room for a patient whose results are not yet here. */
    void claim(Set<String> screws, boolean force) {
        boolean hasResults = Stream.concat(
                        Stream.of(RESULT, REPORT, JOURNAL).map(folder::resolve),
                        screws.stream().map(this::resultOf))
                .anyMatch(Files::exists);
        if (hasResults && !force) {
            throw new BadInputException(
                    folder, "holds an earlier result. Choose another folder, or add --force to replace it.");
        }
        Stream.concat(screws.stream(), Stream.of(RESULT, REPORT, JOURNAL)).forEach(this::setAside);
    }

    /** A report from before this run must not outlive it, should it be killed. */
    void withdrawReport() {
        try {
            Files.deleteIfExists(folder.resolve(RESULT));
            Files.deleteIfExists(folder.resolve(REPORT));
        } catch (IOException e) {
            throw OutputFile.unwritable(folder, e);
        }
    }

    /** From now on, any result in the screw's folder is the new try's. */
    OutputFolder newTry(String screw) {
        setAside(screw);
        OutputFolder draft = OutputFolder.create(folder.resolve(screw), RESULT, false);
        try {
            draft.requireRoom(ROOM_BYTES);
            return draft;
        } catch (BadInputException e) {
            draft.close();
            throw e;
        }
    }

    Path resultOf(String screw) {
        return folder.resolve(screw).resolve(RESULT);
    }

    /** Returns the report's path. */
    Path write(String json, String html) {
        OutputFile.write(folder.resolve(REPORT), out -> out.write(html.getBytes(StandardCharsets.UTF_8)));
        OutputFile.write(folder.resolve(RESULT), out -> out.write((json + "\n").getBytes(StandardCharsets.UTF_8)));
        return folder.resolve(REPORT);
    }

    private void setAside(String name) {
        if (!Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        try {
            Path earlier = Files.createDirectories(folder.resolve(EARLIER));
            int n = 1;
            while (Files.exists(earlier.resolve(n + "-" + name), LinkOption.NOFOLLOW_LINKS)) {
                n++;
            }
            Files.move(folder.resolve(name), earlier.resolve(n + "-" + name));
        } catch (IOException e) {
            throw OutputFile.unwritable(folder, e);
        }
    }

    private Set<String> names() {
        if (!Files.isDirectory(folder)) {
            return Set.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.map(entry -> String.valueOf(entry.getFileName()))
                    .filter(name -> !name.startsWith(".") && !name.startsWith("sonodrill-draft-"))
                    .collect(Collectors.toSet());
        } catch (IOException e) {
            throw InputFiles.unreadable(folder, e);
        }
    }
}
