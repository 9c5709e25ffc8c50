package org.sonodrill.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.v1.ProcedureStatus;

/** Serves the operator's page for one operation. Its controls are locked until {@link #unlock}. */
public final class OperatorPage implements AutoCloseable {
    private static final String SCRIPT = "text/javascript; charset=utf-8";
    private static final Map<String, String> FILES = Map.of(
            "index.html",
            "text/html; charset=utf-8",
            "page.css",
            "text/css; charset=utf-8",
            "icon.svg",
            "image/svg+xml",
            "page.js",
            SCRIPT,
            "banner.js",
            SCRIPT,
            "buttons.js",
            SCRIPT,
            "text.js",
            SCRIPT,
            "panels.js",
            SCRIPT,
            "views.js",
            SCRIPT);
    private static final String API = "/api/";

    private final Chart chart;
    private final LiveClock clock;
    private final RequestGuard guard = new RequestGuard();
    private final ServiceMonitor monitor;
    private final Controls controls;
    private final HttpServer server;
    private final ExecutorService threads;
    private final FinalStatus finalStatus = new FinalStatus();
    private @Nullable JsonNode plan;

    private record Reply(int status, String type, String body) {
        static Reply of(int status, JsonNode json) {
            return new Reply(status, "application/json", Json.line(json));
        }

        static Reply refusal(int status, String why) {
            return of(status, Json.object().put("refusal", why));
        }
    }

    /**
     * Starts to listen; port 0 picks a free one. Throws BadInputException if the address cannot be bound.
     *
     * @param end is run when the operator ends the session
     */
    public OperatorPage(InetSocketAddress listen, Chart chart, Channels channels, LiveClock clock, Runnable end) {
        this.chart = chart;
        this.clock = clock;
        monitor = new ServiceMonitor(channels, chart, clock);
        controls = new Controls(
                channels, chart.procedure().getAttended(), chart.procedure().getDryRun(), end);
        try {
            server = HttpServer.create(listen, 0);
        } catch (IOException e) {
            throw BadInputException.cannotListen("the operator's page", listen, e);
        }
        // A thread for each request, so that Hold never queues behind a stalled one.
        threads = Executors.newCachedThreadPool(task -> {
            var thread = new Thread(task, "page");
            thread.setDaemon(true);
            return thread;
        });
        server.setExecutor(threads);
        server.createContext("/", this::serve);
        server.start();
    }

    /** Returns the address to open. The token is in its fragment, which a browser sends to no server. */
    public String address() {
        InetAddress bound = server.getAddress().getAddress();
        String host = bound.isAnyLocalAddress()
                ? "127.0.0.1"
                : bound instanceof Inet6Address ? "[" + bound.getHostAddress() + "]" : bound.getHostAddress();
        return "http://" + host + ":" + server.getAddress().getPort() + "/#token=" + guard.token();
    }

    public void unlock() {
        controls.setUnlocked(true);
    }

    /** Locks the controls, gives every open page a moment to learn how the operation has ended, and closes. */
    public void conclude(ProcedureStatus status) {
        controls.setUnlocked(false);
        try {
            finalStatus.announce(status);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            close();
        }
    }

    private void serve(HttpExchange exchange) throws IOException {
        finalStatus.onRequest();
        try (exchange) {
            Reply reply = reply(exchange);
            RequestGuard.harden(exchange.getResponseHeaders());
            exchange.getResponseHeaders().set("Content-Type", reply.type());
            byte[] body = reply.body().getBytes(UTF_8);
            boolean headOnly = exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(reply.status(), headOnly ? -1 : body.length);
            if (!headOnly) {
                exchange.getResponseBody().write(body);
            }
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        } finally {
            finalStatus.onReplied();
        }
    }

    private Reply reply(HttpExchange exchange) throws IOException, InterruptedException {
        Headers request = exchange.getRequestHeaders();
        String path = exchange.getRequestURI().getPath();
        if (!RequestGuard.hasOurHost(request)) {
            return Reply.refusal(403, "open the page by its IP address, or as localhost");
        }
        if (!path.startsWith(API)) {
            return file(path.equals("/") ? "index.html" : path.substring(1));
        }
        if (RequestGuard.isCrossSite(request)) {
            return Reply.refusal(403, "the request comes from another site");
        }
        if (!guard.hasToken(request)) {
            return Reply.refusal(401, "the token is missing, or is that of another run");
        }
        String name = path.substring(API.length());
        String method = Controls.NAMES.contains(name) ? "POST" : "GET";
        if (!exchange.getRequestMethod().equals(method)) {
            exchange.getResponseHeaders().set("Allow", method);
            return Reply.refusal(405, "use " + method);
        }
        if (Controls.NAMES.contains(name)) {
            Controls.Answer answer = controls.press(name);
            return answer.done()
                    ? Reply.of(200, Json.object().put("note", answer.words()))
                    : Reply.refusal(409, answer.words());
        }
        return switch (name) {
            case "plan" -> Reply.of(200, plan());
            case "now" ->
                Reply.of(
                        200,
                        now(Objects.requireNonNullElse(exchange.getRequestURI().getQuery(), "")));
            case "final" -> Reply.of(200, finalStatus.await() ? now("") : Json.object());
            default -> Reply.refusal(404, "there is no such call");
        };
    }

    private static Reply file(String name) throws IOException {
        String type = FILES.get(name);
        if (type == null) {
            return Reply.refusal(404, "there is no such file");
        }
        try (InputStream in = Objects.requireNonNull(OperatorPage.class.getResourceAsStream(name))) {
            return new Reply(200, type, new String(in.readAllBytes(), UTF_8));
        }
    }

    private synchronized JsonNode plan() {
        if (plan == null) {
            // Tells this operation's tabs from those of an earlier one on the same port.
            plan = PlanView.of(chart).put("run", UUID.randomUUID().toString());
        }
        return plan;
    }

    private JsonNode now(String clientSliceId) {
        Optional<ProcedureStatus> last = finalStatus.get();
        ServiceMonitor.Snapshot snapshot = last.isEmpty()
                ? monitor.snapshot()
                : monitor.peek().withStatus(new Stamped<>(last.get(), clock.nowNanos()));
        ObjectNode now = SnapshotView.of(snapshot, clock.nowNanos(), clientSliceId)
                .put("over", last.isPresent())
                .put("attended", controls.isAttended())
                .put("observer", controls.isObserver());
        ArrayNode offered = now.putArray("offered");
        if (snapshot.status() != null) {
            controls.offered(snapshot.status().value()).forEach(offered::add);
        }
        return now;
    }

    @Override
    public void close() {
        controls.setUnlocked(false);
        server.stop(0);
        threads.shutdownNow();
        monitor.close();
    }
}
