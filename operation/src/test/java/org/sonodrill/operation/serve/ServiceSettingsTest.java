package org.sonodrill.operation.serve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Certificates;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Identity;
import org.sonodrill.kit.Peer;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.operation.wiring.Endpoint;

@Timeout(120)
class ServiceSettingsTest {
    @TempDir
    Path folder;

    @Test
    void optionsOverruleTheEnvironmentAndThatTheFile() throws IOException {
        write(
                "{clockRate: 0.5, metrics_port: 1, port: 2, address: {tracking-gateway: 'localhost:3', scanner: '[::1]'}}");

        Map<String, Object> settings = read(
                        Map.of(
                                "SONODRILL_SERVE_METRICS_PORT",
                                "4",
                                "SONODRILL_SERVE_ADDRESS_TRACKING_GATEWAY",
                                "localhost:5",
                                "SONODRILL_SERVE_TLS",
                                "",
                                "SONODRILL_TRITON",
                                "not ours"),
                        Map.of("metrics-port", "6", "address.segmentation", "localhost:7"))
                .properties();

        assertEquals(0.5, settings.get("clock-rate"));
        assertEquals("[::1]:18944", settings.get("address.scanner"));
        assertEquals("localhost:5", settings.get("address.tracking-gateway"));
        assertEquals(6, settings.get("metrics-port"));
        assertEquals("localhost:7", settings.get("address.segmentation"));
        assertFalse(settings.containsKey("tls") || settings.containsKey("triton"));
    }

    @Test
    void anOptionThatChoosesADetectorReplacesTheFilesChoice() throws IOException {
        write("{triton: 'localhost:1', triton-model: mine}");

        Map<String, Object> settings =
                read(Map.of(), Map.of("detector", "classical")).properties();

        assertFalse(settings.containsKey("triton") || settings.containsKey("triton-model"));
    }

    @Test
    void everyBadSettingIsNamedWithItsSource() throws IOException {
        write("{lisen: localhost, port: 70000, fri: 3, tls: , address: {robot: localhost}}");

        assertRefused(
                () -> read(
                        Map.of("SONODRILL_SERVE_CLOCK_RATE", "NaN", "SONODRILL_SERVE_PROT", "1"),
                        Map.of("address.scanner", "a b")),
                "application.yml: sonodrill.serve.lisen is no setting",
                "sonodrill.serve.port must lie between 0 and 65535",
                "sonodrill.serve.fri must be 1.15",
                "sonodrill.serve.tls needs one value",
                "sonodrill.serve.address.robot names none of",
                "SONODRILL_SERVE_CLOCK_RATE must lie between",
                "SONODRILL_SERVE_PROT is no setting",
                "--address scanner must be HOST:PORT");
        for (String broken : List.of("{port: 1, port: 2}", "{port: [")) {
            write(broken);
            assertRefused(() -> read(Map.of(), Map.of()), "application.yml", "no YAML file of settings");
        }
    }

    @Test
    void anotherProgramsFileIsIgnoredUnlessItIsNamed() throws IOException {
        Path file = Files.writeString(folder.resolve("application.yml"), "server:\n  port: 8080\n");

        assertEquals(List.of(), read(Map.of(), Map.of()).files());
        assertRefused(
                () -> read(Map.of("MICRONAUT_CONFIG_FILES", file.toString()), Map.of()), "server.port is no setting");
    }

    @Test
    void aServiceIsWiredFromItsFileWithPathsCountedFromThere() throws IOException {
        Certificates.make(folder.resolve("certs"), Instant.parse("2200-01-01T00:00:00Z"));
        write(
                "{port: 0, metrics-port: 0, tls: certs/segmentation, detector: classical, address.tracking-gateway: '127.0.0.1:0'}");

        try (ServiceHost host = read(Map.of(), Map.of()).start();
                var peer = new Peer(
                        host.address(), Identity.SEGMENTATION, Credentials.read(folder.resolve("certs/observer")))) {
            var liveness =
                    HealthCheckRequest.newBuilder().setService("liveness").build();
            assertEquals(
                    ServingStatus.SERVING,
                    HealthGrpc.newBlockingStub(peer.channel()).check(liveness).getStatus());
        }
        assertRefused(
                () -> read(Map.of("SONODRILL_SERVE_MODEL", "none.onnx"), Map.of())
                        .start(),
                "none.onnx");
    }

    private void write(String settings) throws IOException {
        Files.writeString(folder.resolve("application.yml"), "sonodrill:\n  serve: " + settings + "\n");
    }

    private ServiceSettings read(Map<String, String> environment, Map<String, String> options) {
        return ServiceSettings.read(Endpoint.SEGMENTATION, List.of(), folder, environment, options);
    }

    private static void assertRefused(Executable attempt, String... parts) {
        String message = assertThrows(BadInputException.class, attempt).getMessage();
        for (String part : parts) {
            assertTrue(message.contains(part), message);
        }
    }
}
