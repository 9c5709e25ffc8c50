package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.run.PostopScan;
import org.sonodrill.evaluation.run.ServedSimulator;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFile;
import org.sonodrill.simulator.ct.PostopCt;
import org.sonodrill.study.report.Operation;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The CT that the simulator takes after the operation. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class PostopOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--postop-ct",
            paramLabel = "FILE",
            description = "Writes a simulated CT of the drilled patient, for 'grade', as .nii.gz; and the true grade"
                    + " beside it, as .truth.json. A served simulator does so when it is stopped.")
    private @Nullable Path file;

    @Option(
            names = "--postop-filling",
            paramLabel = "WHAT",
            description = "What is in the hole in that CT: air (the default), fluid, or the planned screw.")
    private PostopCt.@Nullable Filling filling;

    /** Refuses, before any work is done, what could not be written. */
    void check(boolean isSimulator) {
        if (file == null && filling != null) {
            throw new BadInputException(
                    "--postop-filling is for a simulated CT. Add --postop-ct FILE, or leave it out.");
        }
        if (file != null && !isSimulator) {
            throw new BadInputException("only the simulator can write a CT, so leave out --postop-ct. To grade a scan,"
                    + " give it to 'grade'.");
        }
        scan().ifPresent(scan -> OutputFile.check(
                List.of(scan.file(), scan.truthFile()),
                GivenFiles.except(spec, "--postop-ct"),
                spec.commandLine().getParseResult().hasMatchedOption("--force")));
    }

    void write(Trial trial, Operation operation, Consumer<String> say) {
        scan().ifPresent(scan -> {
            scan.write(trial, operation.truth());
            say.accept(written(scan));
        });
    }

    /** Plays the simulator's devices until the process is stopped. */
    void play(ServedSimulator simulator, Runnable whenListening) throws InterruptedException {
        PostopScan scan = scan().orElse(null);
        if (scan == null) {
            simulator.play(whenListening);
            return;
        }
        Thread playing = Thread.currentThread();
        try (var unused = new StopSignals(reason -> playing.interrupt())) {
            scan.afterPlaying(simulator, whenListening);
        }
        spec.commandLine().getErr().println(written(scan));
    }

    private Optional<PostopScan> scan() {
        return Optional.ofNullable(file)
                .map(given -> new PostopScan(given, Objects.requireNonNullElse(filling, PostopCt.Filling.AIR)));
    }

    private static String written(PostopScan scan) {
        return "Wrote " + scan.file() + " and " + scan.truthFile();
    }
}
