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
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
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
            "panels.js",
            SCRIPT,
            "views.js",
            SCRIPT);
    private static final String API = "/api/";
    private static final long FAREWELL_MILLIS = 1000;

    private final Chart chart;
    private final LiveClock clock;
    private final Guard guard = new Guard();
    private final Feed feed;
    private final Controls controls;
    private final HttpServer server;
    private final ExecutorService threads;
    private final CountDownLatch farewell = new CountDownLatch(1);
    private volatile @Nullable ProcedureStatus last;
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
        feed = new Feed(channels, chart, clock);
        controls = new Controls(channels, chart.procedure().getAttended(), end);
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

    /** Locks the controls, gives an open page a moment to learn how the operation has ended, and closes. */
    public void conclude(ProcedureStatus status) {
        controls.setUnlocked(false);
        last = status;
        try {
            var unused = feed.isWatched() && farewell.await(FAREWELL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            close();
        }
    }

    private void serve(HttpExchange exchange) throws IOException {
        boolean over = last != null;
        try (exchange) {
            Reply reply = reply(exchange);
            Guard.harden(exchange.getResponseHeaders());
            exchange.getResponseHeaders().set("Content-Type", reply.type());
            byte[] body = reply.body().getBytes(UTF_8);
            boolean headOnly = exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(reply.status(), headOnly ? -1 : body.length);
            if (!headOnly) {
                exchange.getResponseBody().write(body);
            }
        }
        if (over && exchange.getRequestURI().getPath().equals(API + "now")) {
            farewell.countDown();
        }
    }

    private Reply reply(HttpExchange exchange) throws IOException {
        Headers request = exchange.getRequestHeaders();
        String path = exchange.getRequestURI().getPath();
        if (!Guard.hasOurHost(request)) {
            return Reply.refusal(403, "open the page by its IP address, or as localhost");
        }
        if (!path.startsWith(API)) {
            return file(path.equals("/") ? "index.html" : path.substring(1));
        }
        if (Guard.isCrossSite(request)) {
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
            return controls.press(name).map(why -> Reply.refusal(409, why)).orElse(Reply.of(200, Json.object()));
        }
        return switch (name) {
            case "plan" -> Reply.of(200, plan());
            case "now" ->
                Reply.of(
                        200,
                        now(Objects.requireNonNullElse(exchange.getRequestURI().getQuery(), "")));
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
            plan = PlanView.of(chart);
        }
        return plan;
    }

    private JsonNode now(String sliceHeld) {
        ProcedureStatus ending = last;
        Feed.News news = ending == null ? feed.news() : feed.news().endingIn(new Heard<>(ending, clock.nowNanos()));
        ObjectNode now = NowView.of(news, clock.nowNanos(), sliceHeld).put("over", ending != null);
        ArrayNode offered = now.putArray("offered");
        if (news.status() != null) {
            controls.offered(news.status().value()).forEach(offered::add);
        }
        return now;
    }

    @Override
    public void close() {
        controls.setUnlocked(false);
        server.stop(0);
        threads.shutdownNow();
        feed.close();
    }
}
