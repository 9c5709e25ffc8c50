package org.sonodrill.operation.html;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.apiguardian.api.API;

/** The frame of every report: one page that needs no script, no other file and no network. */
@API(status = API.Status.INTERNAL)
public final class Document {
    private static final String FRAME = """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>%s · Sonodrill</title>
            <style>
            %s</style>
            </head>
            <body>
            <header><span><strong>Sonodrill</strong> report</span><span>%s · research software, not a medical device</span></header>
            <main>
            %s</main>
            <footer>
            %s
            </footer>
            </body>
            </html>
            """;

    private Document() {}

    /** Every argument is markup already. */
    public static String of(String title, String kind, String body, String footer) {
        String simulated = "<p>All of this was simulated. Nothing here is evidence about a real operation.</p>";
        return FRAME.formatted(title, styleSheet("report.css"), kind, body, footer + simulated);
    }

    /** For an operation on outside devices, of which nobody here knows whether they are simulated. */
    public static String ofRig(String title, String body, String footer) {
        return FRAME.formatted(title, styleSheet("report.css"), "Operation on a rig", body, footer);
    }

    static String styleSheet(String name) {
        try (InputStream in = Objects.requireNonNull(Document.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
