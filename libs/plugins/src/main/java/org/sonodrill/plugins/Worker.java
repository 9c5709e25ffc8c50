package org.sonodrill.plugins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * One Python process. A thread of its own starts it and works the pipes, so no caller waits longer than it chooses to.
 * Its first failure is its last: every later call gets the same. {@code sonodrill/_worker.py} is the other end.
 */
@API(status = API.Status.INTERNAL)
public final class Worker {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Begins each reply, since a wrapper script or a library may print before the worker has taken the pipe. */
    private static final String MARK = "sonodrill-reply ";

    /** With -c the working folder leads the path, where a stray numpy.py would be taken for the library. */
    private static final String BOOTSTRAP = """
            import json, sys
            sys.path[:] = [entry for entry in sys.path if entry]
            try:
                from sonodrill._worker import main
            except Exception as error:
                print("%s" + json.dumps({"no_package": "{}: {}".format(type(error).__name__, error)}))
            else:
                main()
            """.formatted(MARK);

    private static final int EXIT_SECONDS = 2;

    private final Interpreter interpreter;
    private final String name;
    private final AtomicReference<@Nullable PythonFailure> failure = new AtomicReference<>();

    /** Linux ends the process with the thread that started it, so this one must last. */
    private final ExecutorService thread = Executors.newSingleThreadExecutor(work -> {
        var daemon = new Thread(work, "python");
        daemon.setDaemon(true);
        return daemon;
    });

    private volatile @Nullable Process process;
    private volatile @Nullable Call latest;

    Worker(Interpreter interpreter, String name) {
        this.interpreter = interpreter;
        this.name = name;
    }

    /** A request on its way. */
    public final class Call {
        private final long sentNanos = System.nanoTime();
        private final CompletableFuture<JsonNode> reply = new CompletableFuture<>();

        private Call() {}

        /** Waits for at most so long in real time, and says whether the call has ended. It ends one that has hung. */
        public boolean awaitEnd(long nanos) {
            long left = sentNanos + interpreter.timeout().toNanos() - System.nanoTime();
            try {
                reply.get(Math.min(nanos, left), NANOSECONDS);
            } catch (TimeoutException e) {
                if (left <= nanos) {
                    abandon("has not answered within "
                            + (double) interpreter.timeout().toMillis() / 1000
                            + " s. If it needs longer, raise --python-timeout");
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                abandon("was interrupted");
            } catch (ExecutionException e) {
                return true;
            }
            return reply.isDone();
        }

        /** Waits for the reply, or throws PythonFailure. */
        public JsonNode reply() {
            var unused = awaitEnd(Long.MAX_VALUE);
            try {
                return reply.join();
            } catch (CompletionException e) {
                throw (PythonFailure) Objects.requireNonNull(e.getCause());
            }
        }

        private void abandon(String why) {
            reply.completeExceptionally(fail(why));
            kill();
        }
    }

    /** Queues a request, with the bytes that follow it, and returns at once. */
    public Call send(ObjectNode request, byte[] payload) {
        var call = new Call();
        latest = call;
        try {
            thread.execute(() -> {
                try {
                    call.reply.complete(exchange(request.put("bytes", payload.length), payload));
                } catch (PythonFailure e) {
                    call.reply.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException closed) {
            call.reply.completeExceptionally(fail("is no longer running"));
        }
        return call;
    }

    /** Says whether it is sound, and has no request in hand. */
    boolean isIdle() {
        Call last = latest;
        return failure.get() == null && (last == null || last.reply.isDone());
    }

    private JsonNode exchange(ObjectNode request, byte[] payload) {
        PythonFailure earlier = failure.get();
        if (earlier != null) {
            throw earlier;
        }
        Process python = started();
        write(python.getOutputStream(), request, payload);
        try {
            return checked(read(python.inputReader(UTF_8)));
        } catch (IOException e) {
            throw fail("has lost its Python process" + exitOf(python));
        }
    }

    private Process started() {
        Process python = process;
        if (python == null) {
            var builder = new ProcessBuilder(interpreter.command(), "-u", "-c", BOOTSTRAP)
                    .redirectError(ProcessBuilder.Redirect.INHERIT);
            // Sets iterate, and sums add up, in the same order in every process. A study has a process for each core.
            builder.environment().putIfAbsent("PYTHONHASHSEED", "0");
            builder.environment().putIfAbsent("OMP_NUM_THREADS", "1");
            try {
                python = builder.start();
            } catch (IOException e) {
                throw fail("needs Python, but '" + interpreter.command()
                        + "' cannot be run. Name an interpreter with --python or SONODRILL_PYTHON");
            }
            process = python;
            if (failure.get() != null) {
                // It was given up while it started.
                kill();
            }
        }
        return python;
    }

    private static void write(OutputStream pipe, ObjectNode request, byte[] payload) {
        try {
            pipe.write((request + "\n").getBytes(UTF_8));
            pipe.write(payload);
            pipe.flush();
        } catch (IOException ended) {
            // Its last words, or their lack, are read next.
        }
    }

    private JsonNode read(BufferedReader pipe) throws IOException {
        for (String line = pipe.readLine(); line != null; line = pipe.readLine()) {
            if (line.contains(MARK)) {
                return JSON.readTree(line.substring(line.indexOf(MARK) + MARK.length()));
            }
            interpreter.report().accept(line);
        }
        throw new EOFException();
    }

    private JsonNode checked(JsonNode reply) {
        if (reply.has("no_package")) {
            throw fail("needs the sonodrill package, which '" + interpreter.command() + "' cannot import ("
                    + reply.get("no_package").asText() + "). In Sonodrill's folder, run '" + interpreter.command()
                    + " -m pip install ./python'; or name another interpreter with --python or SONODRILL_PYTHON");
        }
        if (reply.has("failure")) {
            throw fail(reply.get("failure").asText(), reply.path("traceback").asText());
        }
        return reply;
    }

    private PythonFailure fail(String why) {
        return fail(why, "");
    }

    private PythonFailure fail(String why, String traceback) {
        failure.compareAndSet(null, new PythonFailure(name + " " + why, traceback));
        return Objects.requireNonNull(failure.get());
    }

    private static String exitOf(Process python) {
        return hasExited(python) ? ", which ended with code " + python.exitValue() : "";
    }

    private static boolean hasExited(Process python) {
        try {
            return python.waitFor(EXIT_SECONDS, SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Lets an idle process end by itself, so that it closes the files that it writes. */
    void close() {
        Process python = process;
        if (python != null && isIdle()) {
            try {
                python.getOutputStream().close();
                var unused = hasExited(python);
            } catch (IOException ended) {
                // Nothing is left to wait for.
            }
        }
        kill();
    }

    void kill() {
        var unused = fail("is no longer running");
        thread.shutdown();
        Process python = process;
        if (python != null) {
            // Process.destroy would close the pipes too, and so wait for a write that is stuck.
            Stream.concat(python.descendants(), Stream.of(python.toHandle()))
                    .toList()
                    .forEach(ProcessHandle::destroyForcibly);
        }
    }
}
