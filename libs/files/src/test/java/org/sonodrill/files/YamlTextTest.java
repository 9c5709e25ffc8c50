package org.sonodrill.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class YamlTextTest {
    @TempDir
    Path folder;

    @Test
    void keepsCommentsAndLayout() {
        var text = new YamlText("""
                # Bench 🦴 two
                Drill:
                    Rate-Hz: 10  # measured
                    rows:
                        - [1, 2]
                        - [3, 4]  # last
                # about the probe
                probe: {marker: P}
                """);

        assertEquals(
                """
                # Bench 🦴 two
                Drill:
                    rate_hz: 12  # measured
                    matrix: [
                      [5, 6]]  # last
                    lag: 3
                # about the probe
                probe: {marker: P,
                        "lag": 4}
                calibration:
                  tip: {"rms": 1}
                """,
                text.with("drill.rate_hz", "12")
                        .renamed("drill", "rows", "matrix")
                        .with("drill.matrix", "[\n[5, 6]]")
                        .with("drill.lag", "3")
                        .with("probe.lag", "4")
                        .with("calibration.tip", "{\"rms\": 1}")
                        .text());
    }

    @Test
    void leavesJsonAsJson() throws IOException {
        YamlText text = new YamlText("{\n\t\"a\": {\"b\": [1]},\n\t\"c\": {}\n}")
                .renamed("a", "b", "d")
                .with("a.d", "[\n2]")
                .with("c.e", "3")
                .with("f.g", "4");

        assertEquals(
                "{\"a\":{\"d\":[2]},\"c\":{\"e\":3},\"f\":{\"g\":4}}",
                Settings.read(Files.writeString(folder.resolve("rig.json"), text.text()), JsonNode.class)
                        .toString());
    }

    @Test
    void fillsAnEmptySection() {
        assertEquals(
                "a:\n  b: 1\nc: 2", new YamlText("a:\nc: 2").with("a.b", "1").text());
    }
}
