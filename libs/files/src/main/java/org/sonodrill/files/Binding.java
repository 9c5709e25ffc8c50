package org.sonodrill.files;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns a JSON or YAML tree into records, with errors in the words of the file and not of the Java types. */
final class Binding {
    private final Path file;
    private final boolean stored;
    private @Nullable String firstMissingKey;

    /** @param stored whether a program wrote the file, and so may have meant NaN or infinity */
    Binding(Path file, boolean stored) {
        this.file = file;
        this.stored = stored;
    }

    <T> T bind(JsonNode tree, Class<T> type) {
        return bind(tree, Json.object(), type);
    }

    /** Binds a tree, taking what it leaves out from the defaults. */
    <T> T bind(JsonNode tree, JsonNode defaults, Class<T> type) {
        JavaType target = Json.MAPPER.constructType(type);
        return type.cast(convert(tidy(tree, defaults, target, ""), target, ""));
    }

    private Object convert(JsonNode tidy, JavaType type, String path) {
        // Reported last, because a misspelt key is the likelier cause.
        if (firstMissingKey != null) {
            throw new BadInputException(file, missing(firstMissingKey));
        }
        try {
            Object value = Json.MAPPER.treeToValue(tidy, type);
            if (value == null) {
                throw new BadInputException(file, "holds no values. Is it the right file?");
            }
            return value;
        } catch (JsonProcessingException e) {
            throw new BadInputException(file, explain(e, tidy, path), e);
        }
    }

    /**
     * As {@code bind}, but goes on after a fault, with the stand-in's value in place of the wrong or missing one.
     *
     * @param faults is given each as a sentence
     */
    <T> T bindMended(JsonNode tree, JsonNode standIn, Class<T> type, Consumer<String> faults) {
        return bind(tree.isObject() ? mended(tree, standIn, Json.MAPPER.constructType(type), "", faults) : tree, type);
    }

    private JsonNode mended(JsonNode node, JsonNode standIn, JavaType type, String path, Consumer<String> faults) {
        if (node.isObject() && type.isRecordType()) {
            return mendedRecord(node, standIn, RecordKeys.of(type), path, faults);
        }
        try {
            var one = new Binding(file, stored);
            JsonNode tidy = one.tidy(node, Json.object(), type, path);
            var unused = one.convert(tidy, type, path);
            return tidy;
        } catch (BadInputException e) {
            faults.accept(String.valueOf(e.getMessage()).substring((file + ": ").length()));
            return standIn.isMissingNode() ? NullNode.getInstance() : standIn;
        }
    }

    private JsonNode mendedRecord(
            JsonNode node, JsonNode standIn, RecordKeys keys, String path, Consumer<String> faults) {
        List<String> names = keys.all().stream().map(RecordKeys.Key::name).toList();
        Set<String> suggestions = new HashSet<>();
        ObjectNode result = Json.object();
        for (Map.Entry<String, JsonNode> entry : node.properties()) {
            RecordKeys.Key key = keys.named(entry.getKey());
            if (key == null) {
                faults.accept(unknown(join(path, entry.getKey()), entry.getKey(), names));
                suggestions.add(Names.suggestion(entry.getKey(), names));
            } else if (result.has(key.name())) {
                faults.accept(twice(join(path, key.name())));
            } else if (!entry.getValue().isNull()) {
                result.set(
                        key.name(),
                        mended(entry.getValue(), standIn.path(key.name()), key.type(), join(path, key.name()), faults));
            }
        }
        for (RecordKeys.Key key : keys.all()) {
            if (key.required() && !result.has(key.name())) {
                // A misspelt key is one fault, not two.
                if (!suggestions.contains(Names.suggestion(key.name(), names))) {
                    faults.accept(missing(join(path, key.name())));
                }
                result.set(key.name(), standIn.get(key.name()));
            }
        }
        return result;
    }

    /** Returns the tree with its keys spelt as the type spells them, and the defaults filled in. */
    private JsonNode tidy(JsonNode node, JsonNode defaults, JavaType type, String path) {
        if (node.isArray() && (type.isArrayType() || type.isCollectionLikeType())) {
            ArrayNode items = Json.MAPPER.createArrayNode();
            for (JsonNode item : node) {
                String place = path + "[" + items.size() + "]";
                noteIfMissing(item, place);
                items.add(tidy(item, Json.object(), type.getContentType(), place));
            }
            return items;
        }
        if (node.isObject() && type.isMapLikeType()) {
            ObjectNode entries = Json.object();
            for (Map.Entry<String, JsonNode> entry : node.properties()) {
                String key = entry.getKey();
                entries.set(key, tidy(entry.getValue(), defaults.path(key), type.getContentType(), join(path, key)));
            }
            return entries;
        }
        if (node.isObject() && type.isRecordType()) {
            return tidyRecord(node, defaults, type, path);
        }
        boolean real = type.hasRawClass(double.class) || type.hasRawClass(Double.class);
        if (node.isTextual() && (real || isWhole(type.getRawClass()))) {
            return spelt(node.asText().strip(), type, path);
        }
        if (node.isFloatingPointNumber() && node.canConvertToExactIntegral() && isWhole(type.getRawClass())) {
            return Json.tree(node.decimalValue().toBigInteger());
        }
        return node;
    }

    /** Takes a number in quotes or with a decimal comma, unless the comma may group thousands. */
    private JsonNode spelt(String text, JavaType type, String path) {
        boolean point = Numerals.POINT.spells(text);
        boolean comma = Numerals.COMMA.spells(text);
        if (stored && text.matches("NaN|-?Infinity")) {
            return Json.tree(text);
        }
        if ((!point && !comma) || (point && comma && text.contains(","))) {
            throw new BadInputException(
                    file,
                    Names.quoted(path) + " must be " + expected(type.getRawClass()) + ", but is " + Names.quoted(text)
                            + ".");
        }
        if (text.matches("[-+]?\\d{1,18}")) {
            return Json.tree(Long.valueOf(text));
        }
        return tidy(Json.tree((point ? Numerals.POINT : Numerals.COMMA).parse(text)), Json.object(), type, path);
    }

    private ObjectNode tidyRecord(JsonNode node, JsonNode defaults, JavaType type, String path) {
        RecordKeys keys = RecordKeys.of(type);
        ObjectNode result = defaults instanceof ObjectNode object ? object.deepCopy() : Json.object();
        Set<String> seen = new HashSet<>();
        for (Map.Entry<String, JsonNode> entry : node.properties()) {
            RecordKeys.Key known = keys.named(entry.getKey());
            String key = known == null ? entry.getKey() : known.name();
            if (!seen.add(key)) {
                throw new BadInputException(file, twice(join(path, key)));
            }
            if (known != null) {
                result.set(key, tidy(entry.getValue(), defaults.path(key), known.type(), join(path, key)));
            } else if (!keys.ignoresUnknown()) {
                List<String> names =
                        keys.all().stream().map(RecordKeys.Key::name).toList();
                throw new BadInputException(file, unknown(join(path, key), key, names));
            }
        }
        for (RecordKeys.Key key : keys.all()) {
            if (key.required()) {
                noteIfMissing(result.path(key.name()), join(path, key.name()));
            }
        }
        return result;
    }

    private void noteIfMissing(JsonNode value, String key) {
        if (firstMissingKey == null && (value.isMissingNode() || value.isNull())) {
            firstMissingKey = key;
        }
    }

    private static String explain(JsonProcessingException failure, JsonNode tree, String root) {
        String path = root;
        JsonNode value = tree;
        if (failure instanceof JsonMappingException mapping) {
            for (JsonMappingException.Reference step : mapping.getPath()) {
                String key = step.getFieldName();
                path = key == null ? path + "[" + step.getIndex() + "]" : join(path, key);
                value = key == null ? value.path(step.getIndex()) : value.path(key);
            }
        }
        String subject = path.isEmpty() ? "its content" : Names.quoted(path);
        if (failure instanceof UnrecognizedPropertyException e) {
            return unknown(
                    path,
                    e.getPropertyName(),
                    e.getKnownPropertyIds().stream().map(String::valueOf).toList());
        }
        if (failure instanceof MismatchedInputException e && e.getTargetType() != null) {
            String found =
                    value.isArray() ? "a list" : value.isObject() ? "a set of keys" : Names.quoted(value.asText());
            return subject + " must be " + expected(e.getTargetType()) + ", but is " + found + ".";
        }
        // A record's own check speaks for itself.
        String cause = failure.getCause() == null
                ? failure.getOriginalMessage()
                : failure.getCause().getMessage();
        return path.isEmpty() ? String.valueOf(cause) : subject + ": " + cause;
    }

    private static String expected(Class<?> type) {
        if (type.isEnum()) {
            return Arrays.stream(type.getEnumConstants())
                    .map(constant -> Json.tree(constant).asText().toLowerCase(Locale.ROOT))
                    .collect(Collectors.joining(", ", "one of ", ""));
        }
        if (type == boolean.class || type == Boolean.class) {
            return "true or false";
        }
        if (isWhole(type)) {
            return "a whole number";
        }
        if (type.isPrimitive() || Number.class.isAssignableFrom(type)) {
            return "a number such as 1.5, with a decimal point and no unit";
        }
        if (type.isArray() || Collection.class.isAssignableFrom(type)) {
            return "a list such as [a, b]";
        }
        return type == String.class || type == Path.class ? "text" : "a set of keys with values";
    }

    private static boolean isWhole(Class<?> type) {
        return type == int.class || type == long.class || type == Integer.class || type == Long.class;
    }

    private static String missing(String path) {
        return "has no value for " + Names.quoted(path) + ". Add one.";
    }

    private static String twice(String path) {
        return "gives " + Names.quoted(path) + " twice. Keep one.";
    }

    private static String unknown(String path, String key, List<String> known) {
        return "has the unknown key " + Names.quoted(path) + ". " + Names.suggestion(key, known);
    }

    private static String join(String path, String key) {
        return path.isEmpty() ? key : path + "." + key;
    }
}
