package org.sonodrill.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "demo", description = "Drills a generated patient, and writes the report.", sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DemoCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The folder for the result and the case. Default: out/demo, then out/demo-2 and so on.")
    private @Nullable Path out;

    @Mixin
    private OperationOptions operation;

    @Override
    public Integer call() throws InterruptedException, IOException {
        try (OutputFolder folder = operation.open(out == null ? unusedFolder() : out);
                var unused = StoredDemo.fields()) {
            Path caseFolder = Files.createDirectory(folder.resolve("case"));
            StoredDemo.writeInto(
                    caseFolder, operation.budgetOfNewCase(), spec.commandLine().getErr());
            // Read back, so that 'drill' on the stored case gives the very same result.
            Case plan = CaseFiles.read(caseFolder);
            return operation.drill(plan, folder, spec.commandLine());
        }
    }

    private static Path unusedFolder() {
        Path folder = Path.of("out", "demo");
        for (int n = 2; Files.exists(folder, LinkOption.NOFOLLOW_LINKS); n++) {
            folder = Path.of("out", "demo-" + n);
        }
        return folder;
    }
}
