package org.sonodrill.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.gym.LockStepServer;
import org.sonodrill.files.BadInputException;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** What only {@code serve lockstep} is told. */
final class ServedEpisodes {
    static final String NAME = "lockstep";

    private static final int USUAL_PORT = 7356;
    private static final String WITH_PARENT = "--until-input-ends";

    /** A client chooses everything else for each batch. */
    private static final Set<String> OPTIONS = Set.of("--port", "--plugins", WITH_PARENT);

    @Option(
            names = WITH_PARENT,
            description =
                    "Ends 'serve lockstep' when its standard input does, so that it dies with the program that started it.")
    private boolean untilInputEnds;

    void check(boolean isServed, CommandLine command) {
        if (untilInputEnds && !isServed) {
            throw new BadInputException(WITH_PARENT + " is for 'serve " + NAME + "'. Leave it out.");
        }
        for (OptionSpec option : command.getParseResult().matchedOptions()) {
            if (isServed && !OPTIONS.contains(option.longestName())) {
                throw new BadInputException("'serve " + NAME + "' has no " + option.longestName()
                        + ": it listens on loopback only, and its clients choose their cases. Leave it out.");
            }
        }
    }

    /** Prints the address, and nothing else, on standard output. */
    void serve(@Nullable Integer port, DetectorOptions detectors, CommandLine command) throws InterruptedException {
        try (var server = new LockStepServer(Objects.requireNonNullElse(port, USUAL_PORT), detectors::open)) {
            command.getOut().println("Serving " + NAME + " at " + server.address());
            command.getOut().flush();
            if (untilInputEnds) {
                var unused = System.in.transferTo(OutputStream.nullOutputStream());
            } else {
                new CountDownLatch(1).await();
            }
        } catch (IOException e) {
            // An input that has broken has ended too.
        }
    }
}
