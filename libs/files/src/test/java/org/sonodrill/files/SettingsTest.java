package org.sonodrill.files;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.files.Refusals.assertRefused;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    enum Side {
        LEFT,
        RIGHT
    }

    record Drill(double feedMmPerS, int seed) {
        Drill {
            if (!(feedMmPerS > 0)) {
                throw new IllegalArgumentException("the feed must be positive.");
            }
        }
    }

    record Trial(
            Side side,
            Drill drill,
            List<String> cases,
            @Nullable String note) {}

    private static final Trial TRIAL = new Trial(Side.LEFT, new Drill(1.5, 10), List.of("a", "b"), null);
    private static final String YAML = "side: left\ndrill:\n  feed_mm_per_s: 1.5\n  seed: 10\ncases: [a, b]\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                YAML,
                "\ufeff# A trial\r\n---\r\nSide: LEFT\r\nDrill: {Feed-MM-per-s: 1.5, SEED: 10.0}\r\ncases:\r\n- a\r\n- b",
                "{\"side\": \"Left\", \"drill\": {\"feedMmPerS\": \"1.5\", \"seed\": 1e1}, \"cases\": [\"a\", \"b\"]}",
                "side: left\ndrill:\n  feed_mm_per_s: 1,5\n  seed: 010\ncases: [a, b]\nnote:\n"
            })
    void anOrdinaryFileGivesWhatACleanOneDoes(String text) throws IOException {
        assertEquals(TRIAL, read(text));
    }

    @Test
    void readsUtf16AndJsonWithComments() throws IOException {
        String json = "// A trial\n" + Json.text(TRIAL).replace("10", "10,");

        assertEquals(
                TRIAL,
                Settings.read(Files.writeString(folder.resolve("a.JSON"), json, StandardCharsets.UTF_16), Trial.class));
    }

    @Test
    void takesWhatIsLeftOutFromTheDefaultsAtAnyDepth() throws IOException {
        Path file = Files.writeString(folder.resolve("a.yaml"), "drill:\n  seed: 3\n");

        assertEquals(new Drill(1.5, 3), Settings.read(file, Trial.class, TRIAL).drill());
    }

    @Test
    void anUnknownKeySuggestsTheNearest() {
        assertRefused("\"drill.sede\". Did you mean \"seed\"?", () -> read(YAML.replace("seed", "sede")));
        assertRefused("Did you mean \"feed_mm_per_s\"?", () -> read(YAML.replace("feed_mm_per_s", "feed")));
    }

    @Test
    void speaksInTheWordsOfTheFile() {
        assertRefused("no value for \"side\"", () -> read(YAML.replace("side: left\n", "")));
        assertRefused("\"side\" twice", () -> read(YAML + "Side: right\n"));
        assertRefused("one of left, right, but is \"up\"", () -> read(YAML.replace("left", "up")));
        assertRefused("\"drill.seed\" must be a whole number", () -> read(YAML.replace("10", "1.5")));
        assertRefused("must be a number", () -> read(YAML.replace("1.5", "1.5 mm")));
        assertRefused("must be a number", () -> read(YAML.replace("1.5", "1,500")));
        assertRefused("must be a number", () -> read(YAML.replace("1.5", "Infinity")));
        assertRefused("\"drill\": the feed must be positive.", () -> read(YAML.replace("1.5", "-1")));
        assertRefused("line 3", () -> read(YAML.replace("  feed", "\tfeed")));
        assertRefused("no values", () -> read("# Nothing yet\n"));
    }

    @Test
    void takesWesternTextInItsCodePageAndAsksAboutOthers() throws IOException {
        Path file = folder.resolve("a.yaml");
        Files.writeString(file, YAML + "note:\u00a0Größe\n", Charset.forName("windows-1252"));
        assertEquals("Größe", Settings.read(file, Trial.class).note());

        Files.writeString(file, YAML + "note: спина\n", Charset.forName("windows-1251"));
        assertRefused("Save it as UTF-8", () -> Settings.read(file, Trial.class));
    }

    @Test
    void anAliasIsNeverReadAsItsName() {
        assertRefused("alias", () -> read(YAML.replace("[a, b]", "[&first a, *first]")));
    }

    @Test
    void mistypedSettingsAreReadOrRefusedByName() throws IOException {
        Refusals.assertSurvivesTypos(folder.resolve("a.yaml"), YAML, file -> Settings.read(file, Trial.class));
        Refusals.assertSurvivesTypos(folder.resolve("a.json"), Json.text(TRIAL), file -> Json.read(file, Trial.class));
    }

    private Trial read(String text) throws IOException {
        return Settings.read(Files.writeString(folder.resolve("a.yaml"), text), Trial.class);
    }
}
