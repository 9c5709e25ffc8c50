package org.sonodrill.evaluation.campaign;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.sonodrill.files.BadInputException;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Switchboard;

/** The five services as processes of this one, on free ports of the loopback interface. It ends no others. */
final class Fleet implements Switchboard, AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final Duration LONGEST_START = Duration.ofMinutes(3);
    private static final Duration POLL = Duration.ofMillis(100);

    /** Below the ports of outgoing connections, one of which could take that of a dead service. */
    private static final int FIRST_PORT = 20_000;

    private static final int PORTS = 10_000;

    private record Running(Process process, Path log) {}

    private final List<String> serve;
    private final Path logs;
    private final Addresses addresses = Addresses.anyFreePorts();
    private final List<String> options = new ArrayList<>(List.of("--metrics-port=0"));
    private final Map<Endpoint, Running> running = new ConcurrentHashMap<>();
    private final Thread atExit = new Thread(this::killAll);
    private int starts;

    /** The command, followed by a service's name and options, must serve it. */
    Fleet(List<String> serve, Path logs) {
        this.serve = List.copyOf(serve);
        this.logs = logs;
        int port = FIRST_PORT + ThreadLocalRandom.current().nextInt(PORTS);
        for (Endpoint endpoint : Endpoint.values()) {
            port = freePortAfter(port);
            addresses.set(endpoint, InetSocketAddress.createUnresolved(LOOPBACK, port));
            options.add("--address=" + endpoint + "=" + LOOPBACK + ":" + port);
        }
        Runtime.getRuntime().addShutdownHook(atExit);
    }

    Addresses addresses() {
        return addresses;
    }

    /** Starts each service that is not running, and waits until all serve. */
    void start() {
        Endpoint.SERVICES.stream()
                .filter(service -> !running.containsKey(service))
                .forEach(this::spawn);
        running.forEach(Fleet::awaitServing);
    }

    /** Sends SIGKILL. */
    @Override
    public void kill(Endpoint service) {
        Running doomed = running.remove(service);
        if (doomed != null) {
            doomed.process.destroyForcibly().onExit().join();
        }
    }

    /** Returns once it serves. */
    @Override
    public void restart(Endpoint service) {
        awaitServing(service, spawn(service));
    }

    private Running spawn(Endpoint service) {
        List<String> command = new ArrayList<>(serve);
        command.add(service.toString());
        command.addAll(options);
        Path log = logs.resolve(++starts + "-" + service + ".log");
        try {
            Files.createDirectories(logs);
            var started = new Running(
                    new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(log.toFile())
                            .start(),
                    log);
            running.put(service, started);
            return started;
        } catch (IOException e) {
            throw new UncheckedIOException(service + " cannot be started: " + e.getMessage(), e);
        }
    }

    private static void awaitServing(Endpoint service, Running started) {
        long giveUpNanos = System.nanoTime() + LONGEST_START.toNanos();
        try {
            while (!new String(Files.readAllBytes(started.log), StandardCharsets.UTF_8)
                    .contains("Serving " + service)) {
                if (!started.process.isAlive() || System.nanoTime() - giveUpNanos > 0) {
                    throw new BadInputException(started.log, "says why " + service + " did not start.");
                }
                LockSupport.parkNanos(POLL.toNanos());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(started.log + " cannot be read", e);
        }
    }

    private static int freePortAfter(int last) {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        for (int port = last + 1; port < last + PORTS; port++) {
            try (Closeable unusedTcp = new ServerSocket(port, 0, loopback);
                    Closeable unusedUdp = new DatagramSocket(port, loopback)) {
                return port;
            } catch (IOException taken) {
                // Try the next.
            }
        }
        throw new BadInputException("no port on the loopback interface is free. End some programs.");
    }

    private void killAll() {
        Endpoint.SERVICES.forEach(this::kill);
    }

    @Override
    public void close() {
        killAll();
        Runtime.getRuntime().removeShutdownHook(atExit);
    }
}
