package org.sonodrill.cli;

import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.operation.rig.Confirmation;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The outside devices that take the simulator's place. */
final class RigOptions {
    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description = "Drills with the devices that this file describes, instead of the simulator's. It checks "
                    + "them, asks for the level and the start, and grades nothing.")
    private @Nullable Path file;

    @Option(
            names = "--confirm-level",
            paramLabel = "LEVEL-SIDE",
            description = "With --rig: confirms the level beforehand, as in L2-left. It must be the case's.")
    private @Nullable String confirmedLevel;

    @Option(
            names = "--dry-run",
            description = "With --rig: checks the devices, registers the vertebra and reports, but can move nothing.")
    private boolean dryRun;

    /** Says whether there is a rig, and refuses the options that do not go with the answer. */
    boolean isGiven(CommandLine command) {
        if (file == null) {
            if (confirmedLevel != null) {
                throw new BadInputException("--confirm-level is for a rig. Add --rig FILE, or leave it out.");
            }
            if (dryRun) {
                throw new BadInputException("--dry-run is for a rig. Add --rig FILE, or leave it out.");
            }
            return false;
        }
        Stream<String> ofBench = CommandSpec.forAnnotatedObject(new BenchOptions()).options().stream()
                .map(OptionSpec::longestName);
        Stream.concat(
                        Stream.of(
                                "--lockstep",
                                "--seed",
                                "--fri",
                                "--fault",
                                "--world",
                                "--true-labels",
                                "--phantom-speed"),
                        ofBench)
                .filter(command.getParseResult()::hasMatchedOption)
                .findFirst()
                .ifPresent(option -> {
                    throw new BadInputException(
                            option + " sets up the simulator, which --rig replaces. Leave one of them out.");
                });
        return true;
    }

    boolean isDryRun() {
        return dryRun;
    }

    Path file() {
        return Objects.requireNonNull(file);
    }

    @Nullable
    String confirmedLevel() {
        return confirmedLevel;
    }

    /** Asks the operator on standard input. */
    static Confirmation confirmation(Consumer<String> say, Clock clock) {
        return new Confirmation(new InputStreamReader(System.in, StandardCharsets.UTF_8), isTerminal(), say, clock);
    }

    /** Java's console cannot tell of standard input alone, so Linux is asked. */
    private static boolean isTerminal() {
        try {
            return Path.of("/proc/self/fd/0").toRealPath().toString().matches("/dev/(pts/|tty).*");
        } catch (IOException aPipeOrAnotherSystem) {
            return false;
        }
    }
}
