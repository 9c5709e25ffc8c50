package org.sonodrill.kit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.sun.net.httpserver.HttpExchange;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.function.BooleanSupplier;
import org.sonodrill.files.BadInputException;

/** Plain HTTP for those who hold no certificate: /metrics, /livez and /readyz. It changes nothing. */
final class StatusPort {
    private StatusPort() {}

    static HTTPServer open(String name, InetSocketAddress listen, PrometheusRegistry registry, BooleanSupplier ready) {
        try {
            return HTTPServer.builder()
                    .inetAddress(listen.getAddress())
                    .port(listen.getPort())
                    .registry(registry)
                    .registerHealthHandler(false)
                    .defaultHandler(exchange -> answer(exchange, ready))
                    .buildAndStart();
        } catch (IOException e) {
            throw BadInputException.cannotListen(name + "'s metrics", listen, e);
        }
    }

    private static void answer(HttpExchange exchange, BooleanSupplier ready) throws IOException {
        int status = switch (exchange.getRequestURI().getPath()) {
            case "/livez" -> 200;
            case "/readyz" -> ready.getAsBoolean() ? 200 : 503;
            default -> 404;
        };
        String text = status == 200 ? "ok" : status == 503 ? "not ready" : "there are /metrics, /livez and /readyz";
        byte[] body = (text + "\n").getBytes(US_ASCII);
        try (exchange) {
            boolean headOnly = exchange.getRequestMethod().equals("HEAD");
            exchange.getResponseHeaders().set("Content-Type", "text/plain");
            exchange.sendResponseHeaders(status, headOnly ? -1 : body.length);
            if (!headOnly) {
                exchange.getResponseBody().write(body);
            }
        }
    }
}
