package org.sonodrill.plugins;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;

/**
 * A class in a Python file, and the processes that run it. The file is read once, so every process runs the text that
 * the checksum is of, whatever is edited meanwhile. Thread-safe.
 */
@API(status = API.Status.INTERNAL)
public final class PythonFile implements AutoCloseable {
    /** Raise it together with the worker's, when a message changes. */
    private static final int PROTOCOL = 1;

    private static final Pattern REFERENCE = Pattern.compile("(?s)(.+\\.py)(?::([^:/]+))?");
    private static final int MAX_BYTES = 16 << 20;

    private final Path path;
    private final String className;
    private final String kind;
    private final Interpreter interpreter;
    private final byte[] source;
    private final JsonNode traits;

    private final Set<Worker> workers = new HashSet<>();
    private final List<Worker> idle = new ArrayList<>();
    private final Set<String> reported = new HashSet<>();
    private final Map<Thread, PythonFailure> failures = new WeakHashMap<>();

    /** One that a parallel stream has met, on behalf of any thread. */
    private @Nullable PythonFailure sharedFailure;

    /** Says whether a name has the form {@code my.py} or {@code my.py:Class}. */
    public static boolean isReference(String name) {
        return REFERENCE.matcher(name).matches();
    }

    /**
     * Runs the file and finds its class, or throws BadInputException.
     *
     * @param folder what a relative path starts from
     * @param kind "controller" or "registration"
     */
    public PythonFile(String reference, Path folder, String kind, Interpreter interpreter) {
        Matcher parts = REFERENCE.matcher(reference);
        if (!parts.matches()) {
            throw new BadInputException("'" + reference + "' is no Python file. Write it as my.py or my.py:Class.");
        }
        path = folder.resolve(parts.group(1));
        className = parts.group(2) == null ? "" : parts.group(2);
        this.kind = kind;
        this.interpreter = interpreter;
        if (!Files.isRegularFile(path)) {
            throw new BadInputException(path, "does not exist. Give the path of the " + kind + "'s Python file.");
        }
        source = InputFiles.bytes(path, MAX_BYTES);
        var first = new Worker(interpreter, name());
        try {
            traits = load(first).reply();
        } catch (PythonFailure e) {
            first.kill();
            throw new BadInputException(withTraceback(e), e);
        }
        workers.add(first);
        idle.add(first);
    }

    private Worker.Call load(Worker worker) {
        return worker.send(
                Json.object()
                        .put("call", "load")
                        .put("protocol", PROTOCOL)
                        .put("path", path.toAbsolutePath().toString())
                        .put("class", className)
                        .put("kind", kind),
                source);
    }

    /** Returns what results call it: the reference without its folder. */
    public String name() {
        return path.getFileName() + (className.isEmpty() ? "" : ":" + className);
    }

    public Path path() {
        return path;
    }

    public String sha256() {
        return Plugins.sha256(source);
    }

    /** Returns what the class says of itself. */
    public JsonNode traits() {
        return traits;
    }

    /** Lends a process, an idle one of those preferred if there is any. It does not wait for a new one to start. */
    public synchronized Worker borrow(Predicate<Worker> preferred) {
        Optional<Worker> found = idle.stream()
                .filter(preferred)
                .findFirst()
                .or(() -> idle.stream().findFirst());
        found.ifPresent(idle::remove);
        return found.orElseGet(() -> {
            var worker = new Worker(interpreter, name());
            workers.add(worker);
            var unused = load(worker);
            return worker;
        });
    }

    /** Takes a process back, and ends it if it has failed or is still at work. */
    public synchronized void giveBack(Worker worker) {
        if (worker.isIdle()) {
            idle.add(worker);
        } else {
            workers.remove(worker);
            worker.kill();
        }
    }

    /** Waits for a reply. A failure is shown to the user, kept for {@link #failure}, and thrown. */
    public JsonNode replyTo(Worker.Call call) {
        try {
            return call.reply();
        } catch (PythonFailure e) {
            if (note(e)) {
                interpreter.report().accept(withTraceback(e));
            }
            throw e;
        }
    }

    /** Says whether it is news. */
    private synchronized boolean note(PythonFailure failure) {
        failures.putIfAbsent(Thread.currentThread(), failure);
        sharedFailure = ForkJoinTask.inForkJoinPool() ? failure : sharedFailure;
        return reported.add(withTraceback(failure));
    }

    /** Returns a failure that this thread has met. Another thread's does not spoil its results. */
    synchronized Optional<PythonFailure> failure() {
        return Optional.ofNullable(failures.getOrDefault(Thread.currentThread(), sharedFailure));
    }

    /** Says whether any call has failed, on any thread. */
    public synchronized boolean hasFailed() {
        return !reported.isEmpty();
    }

    private static String withTraceback(PythonFailure failure) {
        return failure.getMessage()
                + (failure.wasRaised() ? "\n" + failure.traceback().stripTrailing() : ".");
    }

    @Override
    public synchronized void close() {
        workers.forEach(Worker::close);
        workers.clear();
        idle.clear();
    }
}
