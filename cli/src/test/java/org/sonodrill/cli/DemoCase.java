package org.sonodrill.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.study.run.GeneratedCases;

/** The demo's case, planned once for all tests. */
final class DemoCase {
    private static final Case PLAN = GeneratedCases.demo();

    private DemoCase() {}

    static Path storeIn(Path parent) throws IOException {
        Path folder = Files.createDirectory(parent.resolve("case"));
        CaseFiles.write(folder, PLAN);
        return folder;
    }
}
