package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "drill",
        description = "Drills a case: on the simulator, which grades it, or on a rig.",
        sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DrillCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "CASE", description = "A folder that 'plan' has made.")
    private Path caseFolder;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "The folder for result.json and report.html.")
    private Path out;

    @Mixin
    private OperationOptions operation;

    @Mixin
    private RigOptions rig;

    @Override
    public Integer call() throws InterruptedException {
        boolean onRig = rig.isGiven(spec.commandLine());
        Case plan = CaseFiles.read(caseFolder);
        try (OutputFolder folder = operation.open(out)) {
            return onRig
                    ? operation.drill(plan, rig, folder, spec.commandLine())
                    : operation.drill(plan, folder, spec.commandLine());
        }
    }
}
