package org.sonodrill.operation.wiring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.sonodrill.operation.wiring.Endpoint.DRILL_ARM;
import static org.sonodrill.operation.wiring.Endpoint.PROBE_ARM;
import static org.sonodrill.operation.wiring.Endpoint.ROBOT_GATEWAY;
import static org.sonodrill.operation.wiring.Endpoint.TRACKING_GATEWAY;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apiguardian.api.API;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;

/**
 * robot-gateway in a JVM of its own, on loopback, so that no other service's garbage collection holds up its answers to
 * the arms. It ends when its standard input does, which the system sees to however the parent dies.
 */
@API(status = API.Status.INTERNAL)
public final class GatewayProcess implements AutoCloseable {
    /**
     * ZGC collects while the reply threads run. The heap is touched beforehand, no counters go to a disk, and the JVM
     * does not stop every thread each second for its housekeeping.
     */
    private static final List<String> JVM_OPTIONS = List.of(
            "-XX:+UseZGC",
            "-Xms256m",
            "-Xmx256m",
            "-XX:+AlwaysPreTouch",
            "-XX:+PerfDisableSharedMem",
            "-XX:+IgnoreUnrecognizedVMOptions",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:GuaranteedSafepointInterval=0",
            "-XX:+ExitOnOutOfMemoryError",
            "-Xlog:disable",
            "-Xlog:all=warning:stderr");

    private static final List<Endpoint> OWN = List.of(ROBOT_GATEWAY, DRILL_ARM, PROBE_ARM);
    private static final List<Endpoint> TOLD = List.of(ROBOT_GATEWAY, DRILL_ARM, PROBE_ARM, TRACKING_GATEWAY);
    private static final String LISTENING = "listening ";
    private static final String REFUSED = "refused ";
    private static final long END_SECONDS = 5;

    final Process process;

    private GatewayProcess(Process process) {
        this.process = process;
    }

    /**
     * Returns once the gateway listens, and notes in the addresses the ports that it got. Throws BadInputException if
     * it cannot. tracking-gateway's port must be known by now.
     */
    public static GatewayProcess start(Addresses at, Dialect dialect, double clockRate) {
        try {
            var gateway = new GatewayProcess(new ProcessBuilder(command(at, dialect, clockRate))
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start());
            try {
                gateway.awaitPorts(at);
                return gateway;
            } catch (IOException | RuntimeException e) {
                gateway.close();
                throw e;
            }
        } catch (IOException e) {
            throw new UncheckedIOException("robot-gateway's process cannot be started", e);
        }
    }

    private static List<String> command(Addresses at, Dialect dialect, double clockRate) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM_OPTIONS);
        if (Runtime.version().feature() >= 24) {
            command.addAll(List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"));
        }
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Child.class.getName()));
        command.addAll(List.of(dialect.name(), String.valueOf(clockRate)));
        for (Endpoint endpoint : TOLD) {
            InetSocketAddress address = at.of(endpoint);
            command.addAll(List.of(address.getHostString(), String.valueOf(address.getPort()), at.peerOf(endpoint)));
        }
        return command;
    }

    private void awaitPorts(Addresses at) throws IOException {
        var lines = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8));
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            if (line.startsWith(REFUSED)) {
                throw new BadInputException(line.substring(REFUSED.length()));
            }
            if (line.startsWith(LISTENING)) {
                String[] ports = line.substring(LISTENING.length()).split(" ", -1);
                for (int n = 0; n < OWN.size(); n++) {
                    at.bound(OWN.get(n), new InetSocketAddress(Integer.parseInt(ports[n])));
                }
                return;
            }
        }
        throw new BadInputException("robot-gateway's process ended as it started. If this Java has no ZGC, use "
                + "another, or start the services with 'serve' and add --services.");
    }

    /** Returns once the process has gone, and its ports are free. */
    @Override
    public void close() {
        try {
            process.getOutputStream().close();
            if (!process.waitFor(END_SECONDS, TimeUnit.SECONDS)) {
                process.destroyForcibly().waitFor();
            }
        } catch (IOException e) {
            process.destroyForcibly();
        } catch (InterruptedException e) {
            process.destroyForcibly();
            Thread.currentThread().interrupt();
        }
    }

    /** The other side. */
    static final class Child {
        private Child() {}

        public static void main(String[] arguments) {
            // A terminal sends Ctrl-C to both processes, and the parent needs this one to stop the drill. A JVM runs
            // on for as long as a shutdown hook does.
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                while (true) {
                    LockSupport.park();
                }
            }));
            new Thread(Child::endWithParent, "parent").start();
            try {
                say(LISTENING + serve(arguments));
            } catch (BadInputException e) {
                say(REFUSED + String.valueOf(e.getMessage()).replace('\n', ' '));
            } catch (RuntimeException | Error e) {
                Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), e);
                Runtime.getRuntime().halt(1);
            }
        }

        private static String serve(String[] arguments) {
            Addresses at = Addresses.anyFreePorts();
            int next = 2;
            for (Endpoint endpoint : TOLD) {
                at.set(
                        endpoint,
                        InetSocketAddress.createUnresolved(arguments[next], Integer.parseInt(arguments[next + 1])));
                at.setPeer(endpoint, arguments[next + 2]);
                next += 3;
            }
            var services = new Services(
                    at,
                    Dialect.valueOf(arguments[0]),
                    () -> {
                        throw new IllegalStateException("robot-gateway has no detector");
                    },
                    new LiveClock(Double.parseDouble(arguments[1])));
            var unused = services.start(ROBOT_GATEWAY, 0, Credentials.NONE);
            return String.join(
                    " ",
                    OWN.stream()
                            .map(own -> String.valueOf(at.of(own).getPort()))
                            .toList());
        }

        private static void say(String line) {
            System.out.writeBytes((line + "\n").getBytes(UTF_8));
            System.out.flush();
        }

        private static void endWithParent() {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException parentIsGone) {
                // It ends either way.
            }
            Runtime.getRuntime().halt(0);
        }
    }
}
