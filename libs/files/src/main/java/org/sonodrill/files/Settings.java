package org.sonodrill.files;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.nio.file.Path;

/**
 * Reads a YAML or JSON file that a person wrote into a record. Keys match in any letter case and with "-" for "_"; an
 * unknown one is an error that suggests the nearest. The message of a record's own check reaches the user.
 */
public final class Settings {
    private static final ObjectMapper YAML = YAMLMapper.builder()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private Settings() {}

    /** Reads a file in which only {@code @Nullable} components may be left out. */
    public static <T> T read(Path file, Class<T> type) {
        return new Binding(file).bind(tree(file), type);
    }

    /** Reads a file and takes whatever it leaves out, at any depth, from the defaults. */
    public static <T> T read(Path file, Class<T> type, T defaults) {
        return new Binding(file).bind(tree(file), Json.tree(defaults), type);
    }

    private static JsonNode tree(Path file) {
        String text = InputFiles.text(file);
        return file.toString().endsWith(".json") ? Json.readTree(file) : Json.parse(file, text, YAML, "YAML");
    }
}
