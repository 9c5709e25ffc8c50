package org.sonodrill.cli;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Turns the first Ctrl-C, SIGTERM or SIGHUP into a request to stop, so that the drill is stopped and the result still
 * written; a shutdown hook could not promise the second. Another signal then ends the process as usual.
 */
final class StopSignals implements AutoCloseable {
    private static final Map<String, String> REASONS = Map.of(
            "INT", "stopped with Ctrl-C",
            "TERM", "the process was told to end",
            "HUP", "the operator's terminal was closed");

    private final Map<String, Object> earlierHandlers = new LinkedHashMap<>();

    StopSignals(Consumer<String> stop) {
        REASONS.forEach((name, reason) -> catchOnce(name, () -> {
            close();
            stop.accept(reason);
        }));
    }

    private synchronized void catchOnce(String name, Runnable action) {
        try {
            MethodHandle run = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(action);
            Object handler = MethodHandleProxies.asInterfaceInstance(
                    Class.forName("sun.misc.SignalHandler"), MethodHandles.dropArguments(run, 0, Object.class));
            earlierHandlers.put(name, install(name, handler));
        } catch (ReflectiveOperationException noSuchSignalHere) {
            // The process then ends at once, and robot-gateway's watchdog or the controller's own limits remain.
        }
    }

    /** The JDK keeps sun.misc.Signal for this use, but naming it draws a warning that cannot be suppressed. */
    private static Object install(String name, Object handler) throws ReflectiveOperationException {
        Class<?> signal = Class.forName("sun.misc.Signal");
        return signal.getMethod("handle", signal, Class.forName("sun.misc.SignalHandler"))
                .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
    }

    @Override
    public synchronized void close() {
        try {
            for (Map.Entry<String, Object> earlier : earlierHandlers.entrySet()) {
                var unused = install(earlier.getKey(), earlier.getValue());
            }
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a signal's handler could be set, but not set back", e);
        }
        earlierHandlers.clear();
    }
}
