package org.sonodrill.files;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a YAML or JSON file that a person wrote into a record. Keys match in any letter case and with "-" for "_"; an
 * unknown one is an error that suggests the nearest. The message of a record's own check reaches the user.
 */
public final class Settings {
    private static final ObjectMapper YAML = YAMLMapper.builder()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private static final int MAX_BYTES = 16 << 20;

    /** What a web page leaves in indentation and after a key. */
    private static final Pattern NO_BREAK_SPACES = Pattern.compile("(?m)(?:^|[:-])[ \u00a0]++");

    /** Other code pages, read as Windows-1252, give runs of accents and signs. */
    private static final Pattern NOT_WESTERN = Pattern.compile("\\P{ASCII}{3}|\ufffd");

    private Settings() {}

    /** Reads a file in which only {@code @Nullable} components may be left out. */
    public static <T> T read(Path file, Class<T> type) {
        return new Binding(file, false).bind(tree(file), type);
    }

    /** Reads a file and takes whatever it leaves out, at any depth, from the defaults. */
    public static <T> T read(Path file, Class<T> type, T defaults) {
        return new Binding(file, false).bind(tree(file), Json.tree(defaults), type);
    }

    /**
     * Reads on after a wrong, unknown or missing key, so that the caller can name all of a file's faults at once. The
     * result is of use only for further checks unless no fault was reported.
     *
     * @param standIn has a value for every required key, which takes the place of a faulty one
     * @param faults is given each fault, in words that follow the file's name
     */
    public static <T> T readMended(Path file, Class<T> type, T standIn, Consumer<String> faults) {
        return new Binding(file, false).bindMended(tree(file), Json.tree(standIn), type, faults);
    }

    private static JsonNode tree(Path file) {
        byte[] bytes = InputFiles.bytes(file, MAX_BYTES);
        String text = NO_BREAK_SPACES
                .matcher(InputFiles.text(file, bytes))
                .replaceAll(spaces -> spaces.group().replace('\u00a0', ' '));
        JsonNode tree = file.toString().toLowerCase(Locale.ROOT).endsWith(".json")
                ? Json.parse(file, () -> Json.MAPPER.createParser(text), Json.MAPPER, "JSON")
                : Json.parse(file, () -> new AsTyped((YAMLParser) YAML.createParser(text)), YAML, "YAML");
        if (!InputFiles.isUnicode(bytes) && NOT_WESTERN.matcher(tree.toString()).find()) {
            throw new BadInputException(file, "has text in an unknown code page. Save it as UTF-8.");
        }
        return tree;
    }

    /** Guards against two things that YAML would silently read as something else than was meant. */
    private static final class AsTyped extends JsonParserDelegate {
        private final YAMLParser yaml;

        AsTyped(YAMLParser yaml) {
            super(yaml);
            this.yaml = yaml;
        }

        @Override
        public @Nullable JsonToken nextToken() throws IOException {
            JsonToken token = yaml.nextToken();
            if (yaml.isCurrentAlias()) {
                throw new JsonParseException(yaml, "the alias *" + yaml.getText() + " must be written out");
            }
            // 010 would be octal. As text, it becomes ten for a number and stays 010 for a name.
            return token == JsonToken.VALUE_NUMBER_INT && yaml.getText().matches("[-+]?0\\d+")
                    ? JsonToken.VALUE_STRING
                    : token;
        }
    }
}
