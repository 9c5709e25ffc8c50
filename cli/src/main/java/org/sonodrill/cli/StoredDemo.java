package org.sonodrill.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.imaging.StoredFields;
import org.sonodrill.operation.setup.CaseCorridor;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.study.run.GeneratedCases;

/**
 * The demo's case and its distance fields. Making them takes seconds and always gives the same files, so a build may
 * store them: {@code StoredDemo DIR} does, and the property {@value #PROPERTY} then names that folder.
 */
public final class StoredDemo {
    private static final String PROPERTY = "sonodrill.demoCase";
    private static final String MARKER = "case.json";
    private static final String FIELDS = "fields";

    private StoredDemo() {}

    public static void main(String[] args) {
        try (OutputFolder folder = OutputFolder.create(Path.of(args[0]), MARKER, /* force= */ true)) {
            CaseFiles.write(folder.path(), GeneratedCases.demo(ErrorBudget.REALISTIC));
            try (var unusedStore = StoredFields.writeTo(folder.resolve(FIELDS))) {
                Case plan = CaseFiles.read(folder.path());
                var unusedCorridor = CaseCorridor.of(plan);
                var unusedCore = new RegistrationCore(Setups.registrationOf(plan));
            }
            folder.commit();
        }
    }

    /** Until the result is closed, this process uses the stored fields where they fit. */
    static @Nullable StoredFields fields() {
        String stored = System.getProperty(PROPERTY);
        return stored == null ? null : StoredFields.readFrom(Path.of(stored, FIELDS));
    }

    static void writeInto(Path folder, ErrorBudget budget, PrintWriter err) throws IOException {
        String stored = System.getProperty(PROPERTY);
        if (stored == null || !budget.equals(ErrorBudget.REALISTIC) || !Files.isRegularFile(Path.of(stored, MARKER))) {
            err.println("Generating a patient and planning a screw.");
            CaseFiles.write(folder, GeneratedCases.demo(budget));
            return;
        }
        try (Stream<Path> files = Files.list(Path.of(stored))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                OutputFile.write(folder.resolve(file.getFileName()), out -> Files.copy(file, out));
            }
        }
    }
}
