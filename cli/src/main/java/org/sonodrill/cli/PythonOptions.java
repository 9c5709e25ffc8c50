package org.sonodrill.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.plugins.Interpreter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How controllers and registration methods in Python files are run. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class PythonOptions {
    private static final double MAX_TIMEOUT_SECONDS = 86_400;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--python",
            paramLabel = "COMMAND",
            description = "The interpreter for Python files, which must have the sonodrill package. "
                    + "Default: SONODRILL_PYTHON, or else python3.")
    private @Nullable String command;

    @Option(
            names = "--python-timeout",
            paramLabel = "SECONDS",
            description = "After this long, a call of Python code counts as hung. Default: 60.")
    private double timeoutSeconds = 60;

    Interpreter interpreter() {
        if (!(timeoutSeconds > 0 && timeoutSeconds <= MAX_TIMEOUT_SECONDS)) {
            throw new BadInputException(
                    "--python-timeout must lie between 0 and 86400 seconds, but is " + timeoutSeconds + ". Try 60.");
        }
        String named = Objects.requireNonNullElse(command, System.getenv().getOrDefault("SONODRILL_PYTHON", ""));
        PrintWriter err = spec.commandLine().getErr();
        return new Interpreter(
                named.isBlank() ? "python3" : named, Duration.ofMillis(Math.round(1000 * timeoutSeconds)), words -> {
                    err.println(words);
                    err.flush();
                });
    }
}
