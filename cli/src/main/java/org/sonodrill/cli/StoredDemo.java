package org.sonodrill.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.study.run.GeneratedCases;

/**
 * The demo's case. Generating and planning it takes seconds and always gives the same files, so a build may store
 * them: {@code StoredDemo DIR} does, and the property {@value #PROPERTY} then names that folder.
 */
public final class StoredDemo {
    private static final String PROPERTY = "sonodrill.demoCase";
    private static final String MARKER = "case.json";

    private StoredDemo() {}

    public static void main(String[] args) {
        try (OutputFolder folder = OutputFolder.create(Path.of(args[0]), MARKER, /* force= */ true)) {
            CaseFiles.write(folder.path(), GeneratedCases.demo());
            folder.commit();
        }
    }

    static void writeInto(Path folder, PrintWriter err) throws IOException {
        String stored = System.getProperty(PROPERTY);
        if (stored == null || !Files.isRegularFile(Path.of(stored, MARKER))) {
            err.println("Generating a patient and planning a screw.");
            CaseFiles.write(folder, GeneratedCases.demo());
            return;
        }
        try (Stream<Path> files = Files.list(Path.of(stored))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                OutputFile.write(folder.resolve(file.getFileName()), out -> Files.copy(file, out));
            }
        }
    }
}
