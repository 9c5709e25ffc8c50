package org.sonodrill.cli;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.run.ServedSimulator;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFile;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The rig file that a served gateway reads, or that the served simulator writes. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ServedRig {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description = "Takes the devices' addresses, the FRI dialect and the arms' hosts from a rig file, "
                    + "whatever --address and --fri say.")
    private @Nullable Path read;

    @Option(
            names = "--write-rig",
            paramLabel = "FILE",
            description = "Writes the rig file that describes the simulator.")
    private @Nullable Path written;

    @Option(names = "--force", description = "Lets --write-rig and --postop-ct replace a file.")
    private boolean force;

    /** Refuses, before any work is done, an option that is not for this process. */
    void check(boolean isSimulator) {
        if (isSimulator ? read != null : written != null) {
            throw new BadInputException(
                    "the simulator writes a rig file, with --write-rig; a service reads one, with --rig.");
        }
        if (written != null) {
            OutputFile.check(List.of(written), GivenFiles.except(spec, "--write-rig"), force);
        }
    }

    void write(ServedSimulator simulator) {
        if (written != null) {
            byte[] text = simulator.rigText().getBytes(StandardCharsets.UTF_8);
            OutputFile.write(written, out -> out.write(text));
        }
    }
}
