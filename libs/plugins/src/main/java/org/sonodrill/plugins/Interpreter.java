package org.sonodrill.plugins;

import java.time.Duration;
import java.util.function.Consumer;
import org.apiguardian.api.API;

/**
 * How Python files are run.
 *
 * @param command a path, or a name on the PATH
 * @param timeout the real time after which a call counts as hung
 * @param report is told each failure with its traceback, on any thread
 */
@API(status = API.Status.INTERNAL)
public record Interpreter(String command, Duration timeout, Consumer<String> report) {}
