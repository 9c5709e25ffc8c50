package org.sonodrill.cli;

import static io.grpc.health.v1.HealthCheckResponse.ServingStatus.NOT_SERVING;
import static io.grpc.health.v1.HealthCheckResponse.ServingStatus.SERVING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.Subscription;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.ResumeRequest;

/** Each service is a process of its own, under mutual TLS, and is given no case and no seed. */
@Tag("live")
@Tag("long")
class SeparateProcessesTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final Map<Endpoint, Integer> ports = new EnumMap<>(Endpoint.class);
    private final Map<Endpoint, Integer> metricsPorts = new EnumMap<>(Endpoint.class);
    private final Map<Endpoint, Process> processes = new EnumMap<>(Endpoint.class);

    /** Slowed down, so that a busy machine misses no deadline. */
    private final List<String> shared = new ArrayList<>(List.of("--clock-rate=0.5"));

    @TempDir
    Path folder;

    private final ScheduledExecutorService attendant = Executors.newSingleThreadScheduledExecutor();

    @AfterEach
    void stop() {
        attendant.shutdownNow();
        processes.values().forEach(Process::destroyForcibly);
    }

    @Test
    @Timeout(value = 8, unit = MINUTES)
    void fiveProcessesDrillACaseAndStopWhenOneDies() throws Exception {
        Invocation.of("certs", "--out", certs()).done();
        startServices();
        Path plan = DemoCase.storeIn(folder);
        for (Endpoint service : Endpoint.SERVICES) {
            assertEquals(NOT_SERVING, health(service), service + " has seen no data yet");
            assertTrue(Probe.saysYes(metricsPorts.get(service), "livez"));
            assertFalse(Probe.saysYes(metricsPorts.get(service), "readyz"));
        }

        try (Peer operator = peer(Endpoint.ESTIMATOR_MPC, "operator")) {
            var unused = attendant.scheduleWithFixedDelay(() -> resumeIfHeld(operator), 1, 1, SECONDS);
            drillToTheGoal(plan);
            stopWhenSegmentationDies(plan);
        }
    }

    private void drillToTheGoal(Path plan) throws Exception {
        CompletableFuture<Invocation> first = drill(plan, "first");
        awaitStep(first);
        for (Endpoint service : Endpoint.SERVICES) {
            // A stall of the machine ends readiness for a few frames, so it need not hold at any one moment.
            while (!isReady(service)) {
                assertFalse(first.isDone(), () -> service + " was never ready: " + first.join());
                Thread.sleep(100);
            }
        }
        DrillCommandTest.assertWellDrilled(first.get().done().json());
        assertTrue(first.get().json().at("/recording/complete").asBoolean());
        Invocation.of("replay", folder.resolve("first")).done();
    }

    private void stopWhenSegmentationDies(Path plan) throws Exception {
        CompletableFuture<Invocation> second = drill(plan, "second");
        awaitStep(second);
        processes.get(Endpoint.SEGMENTATION).destroyForcibly();

        assertEquals(Main.FAILED, second.get().exit());
        JsonNode result = second.get().json();
        assertEquals("aborted", result.get("outcome").asText());
        assertTrue(result.get("reason").asText().contains("no connection to segmentation"), result.toString());
        assertTrue(result.get("drilled_tip_ras_mm").isNull(), "the drill never reached the bone");
    }

    /** A stall of the machine rightly latches a hold, which a person would resume. No dead service can be resumed. */
    private static void resumeIfHeld(Peer operator) {
        try {
            var unused =
                    EstimatorMpcGrpc.newBlockingStub(operator.channel()).resume(ResumeRequest.getDefaultInstance());
            System.out.println("A latched hold was resumed.");
        } catch (StatusRuntimeException notHeldOrNotYetClear) {
            // It is asked again in a second.
        }
    }

    private void startServices() throws IOException, InterruptedException {
        List<Closeable> held = new ArrayList<>();
        for (Endpoint endpoint : Endpoint.values()) {
            ports.put(endpoint, freePort(endpoint.toString().endsWith("-arm"), held));
            metricsPorts.put(endpoint, freePort(false, held));
            shared.add("--address=" + endpoint + "=127.0.0.1:" + ports.get(endpoint));
        }
        for (Closeable socket : held) {
            socket.close();
        }
        for (Endpoint service : Endpoint.SERVICES) {
            processes.put(
                    service,
                    Invocation.spawn(
                            log(service),
                            with(
                                    "serve",
                                    service,
                                    "--metrics-port",
                                    metricsPorts.get(service),
                                    "--tls",
                                    certs().resolve(service.toString()))));
        }
        for (Endpoint service : Endpoint.SERVICES) {
            while (!Files.readString(log(service)).contains("Serving " + service)) {
                assertTrue(processes.get(service).isAlive(), Files.readString(log(service)));
                Thread.sleep(100);
            }
        }
    }

    private CompletableFuture<Invocation> drill(Path plan, String name) {
        Object[] arguments = with(
                        "drill",
                        plan,
                        "--services",
                        "--tls",
                        certs().resolve("operator"),
                        "--json",
                        "--out",
                        folder.resolve(name))
                .toArray();
        return CompletableFuture.supplyAsync(() -> Invocation.of(arguments), task -> new Thread(task).start());
    }

    /** Waits until the controller feeds the drill towards the bone. */
    private void awaitStep(CompletableFuture<Invocation> run) {
        var stepping = new CompletableFuture<ProcedureStatus>();
        try (Peer peer = peer(Endpoint.ESTIMATOR_MPC);
                var unused = Subscription.<ProcedureStatus>to(
                        EstimatorMpcGrpc.newStub(peer.channel())::watchStatus, status -> {
                            if (status.getStep().getNominalInput().getTipM().getX() > 0.0005) {
                                stepping.complete(status);
                            }
                        })) {
            CompletableFuture.anyOf(stepping, run).join();
            assertFalse(run.isDone(), () -> run.join().toString());
        }
    }

    private boolean isReady(Endpoint service) throws IOException {
        return Probe.saysYes(metricsPorts.get(service), "readyz")
                && metrics(service).contains("\nsonodrill_ready 1")
                && health(service) == SERVING;
    }

    private ServingStatus health(Endpoint service) {
        try (Peer peer = peer(service)) {
            return HealthGrpc.newBlockingStub(peer.channel())
                    .check(HealthCheckRequest.getDefaultInstance())
                    .getStatus();
        }
    }

    private String metrics(Endpoint service) throws IOException {
        var url = URI.create("http://127.0.0.1:" + metricsPorts.get(service) + "/metrics")
                .toURL();
        try (var in = url.openConnection(Proxy.NO_PROXY).getInputStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private Peer peer(Endpoint service) {
        return peer(service, "observer");
    }

    private Peer peer(Endpoint service, String identity) {
        return new Peer(
                new InetSocketAddress(LOOPBACK, ports.get(service)),
                service.identity(),
                Credentials.read(certs().resolve(identity)));
    }

    private Path certs() {
        return folder.resolve("certs");
    }

    private List<Object> with(Object... arguments) {
        return Stream.concat(Stream.of(arguments), shared.stream()).toList();
    }

    private Path log(Endpoint service) {
        return folder.resolve(service + ".log");
    }

    /** Picks from below the range that outgoing connections take their ports from, which could steal one. */
    private int freePort(boolean udp, List<Closeable> held) {
        for (int port = 20_000 + (int) (ProcessHandle.current().pid() % 100) * 100 + held.size(); ; port++) {
            try {
                held.add(udp ? new DatagramSocket(port, LOOPBACK) : new ServerSocket(port, 0, LOOPBACK));
                return port;
            } catch (IOException taken) {
                // Try the next.
            }
        }
    }
}
