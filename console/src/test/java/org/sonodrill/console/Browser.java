package org.sonodrill.console;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Headless Chromium, driven over the DevTools protocol. It can resolve no name. */
final class Browser implements AutoCloseable, WebSocket.Listener {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final long TIMEOUT_SECONDS = 90;

    /** Uncaught errors, and whatever the content security policy has blocked. */
    final List<String> errors = new CopyOnWriteArrayList<>();

    final List<String> requested = new CopyOnWriteArrayList<>();

    private final Process process;
    private final WebSocket socket;
    private final Map<Integer, CompletableFuture<JsonNode>> answers = new ConcurrentHashMap<>();
    private final StringBuilder incoming = new StringBuilder();
    private String session;
    private String tab;

    /** Skips the test if there is no Chromium, unless SONODRILL_REQUIRE_BROWSER is set. */
    Browser(Path profile) throws IOException, InterruptedException {
        Optional<Path> chromium = Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
        assertTrue(chromium.isPresent() || System.getenv("SONODRILL_REQUIRE_BROWSER") == null, "Chromium is required");
        assumeTrue(chromium.isPresent(), "Chromium is not installed, so the page was not tried in a browser");
        process = new ProcessBuilder(
                        chromium.get().toString(),
                        "--headless",
                        "--no-sandbox",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                        "--remote-debugging-port=0",
                        "--user-data-dir=" + profile,
                        "about:blank")
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        Path portFile = profile.resolve("DevToolsActivePort");
        while (!Files.exists(portFile) || Files.readAllLines(portFile).size() < 2) {
            assertTrue(process.isAlive(), "Chromium did not start");
            Thread.sleep(50);
        }
        socket = HttpClient.newBuilder()
                .proxy(HttpClient.Builder.NO_PROXY)
                .build()
                .newWebSocketBuilder()
                .buildAsync(URI.create("ws://127.0.0.1:" + String.join("", Files.readAllLines(portFile))), this)
                .join();
        newTab();
    }

    /** Opens a tab in front of the others, and drives that one from now on. */
    Tab newTab() {
        session = null;
        tab = send("Target.createTarget", Map.of("url", "about:blank"))
                .get("targetId")
                .asText();
        session = send("Target.attachToTarget", Map.of("targetId", tab, "flatten", true))
                .get("sessionId")
                .asText();
        Stream.of("Runtime", "Log", "Network").forEach(domain -> send(domain + ".enable", Map.of()));
        resize(1366, 650);
        return current();
    }

    record Tab(String target, String session) {}

    Tab current() {
        return new Tab(tab, session);
    }

    /** Drives another tab, without bringing it to the front. */
    void drive(Tab other) {
        tab = other.target();
        session = other.session();
    }

    void closeTab() {
        session = null;
        send("Target.closeTarget", Map.of("targetId", tab));
    }

    void resize(int width, int height) {
        send(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    void open(String address) {
        send("Page.navigate", Map.of("url", address));
    }

    JsonNode evaluate(String script) {
        JsonNode outcome =
                send("Runtime.evaluate", Map.of("expression", script, "returnByValue", true, "awaitPromise", true));
        assertFalse(outcome.has("exceptionDetails"), outcome::toString);
        return outcome.path("result").path("value");
    }

    String text(String selector) {
        return evaluate("document.querySelector('" + selector + "')?.innerText").asText();
    }

    void await(String condition) throws InterruptedException {
        long started = System.nanoTime();
        while (!evaluate("!!(" + condition + ")").asBoolean()) {
            assertTrue(
                    System.nanoTime() - started < SECONDS.toNanos(TIMEOUT_SECONDS),
                    () -> condition + " never held: " + errors + text("body"));
            Thread.sleep(100);
        }
    }

    void awaitText(String selector, String words) throws InterruptedException {
        await("document.querySelector('" + selector + "')?.innerText.includes('" + words + "')");
    }

    /** Presses a button as soon as it is offered, and again to confirm if it asks. */
    void press(String id) throws InterruptedException {
        await("document.querySelector('#" + id + ":enabled')");
        String button = "document.getElementById('" + id + "')";
        evaluate(button + ".click(); if (" + button + ".matches('.armed')) setTimeout(() => " + button
                + ".click(), 500)");
    }

    void key(String key) {
        send("Input.dispatchKeyEvent", Map.of("type", "keyDown", "key", key));
    }

    /** Presses the left button at one point of the window, and releases it at another. */
    void drag(double x, double y, double toX, double toY) {
        mouse("mousePressed", x, y);
        mouse("mouseMoved", toX, toY);
        mouse("mouseReleased", toX, toY);
    }

    void mouse(String type, double x, double y) {
        send(
                "Input.dispatchMouseEvent",
                Map.of("type", type, "x", x, "y", y, "button", "left", "buttons", 1, "clickCount", 1));
    }

    void screenshot(Path file) throws IOException {
        String png = send("Page.captureScreenshot", Map.of()).get("data").asText();
        Files.write(file, Base64.getDecoder().decode(png));
    }

    private JsonNode send(String method, Map<String, ?> parameters) {
        int id = answers.size();
        var answer = new CompletableFuture<JsonNode>();
        answers.put(id, answer);
        var call = JSON.createObjectNode().put("id", id).put("method", method);
        call.set("params", JSON.valueToTree(parameters));
        if (session != null) {
            call.put("sessionId", session);
        }
        socket.sendText(call.toString(), true).join();
        return answer.orTimeout(TIMEOUT_SECONDS, SECONDS).join().path("result");
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
        incoming.append(part);
        if (last) {
            try {
                onMessage(JSON.readTree(incoming.toString()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            incoming.setLength(0);
        }
        from.request(1);
        return null;
    }

    private void onMessage(JsonNode message) {
        String event = message.path("method").asText();
        if (message.has("id")) {
            answers.get(message.get("id").asInt()).complete(message);
        } else if (event.equals("Network.requestWillBeSent")) {
            requested.add(message.at("/params/request/url").asText());
        } else if (event.equals("Runtime.exceptionThrown")
                || message.at("/params/entry/source").asText().equals("security")) {
            errors.add(message.toString());
        }
    }

    @Override
    public void close() {
        List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        family.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }
}
