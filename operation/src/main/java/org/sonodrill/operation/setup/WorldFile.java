package org.sonodrill.operation.setup;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.files.Names;
import org.sonodrill.files.Settings;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ErrorBudget.Source;

/** Reads a world's error budget, as docs/world.md describes it, and names all of a file's faults at once. */
@API(status = API.Status.INTERNAL)
public final class WorldFile {
    private static final int FORMAT_VERSION = 1;
    private static final String VERSION = "format_version";
    private static final String FROM = "from";
    private static final String SCALE = "scale";

    private final Path file;
    private final String root;
    private final List<String> faults = new ArrayList<>();
    private final Map<Size, Double> sizes = new EnumMap<>(Size.class);

    private WorldFile(Path file, String root) {
        this.file = file;
        this.root = root;
    }

    /** Says whether a world is given by a file, and not by one of the two names. */
    public static boolean isPath(String given) {
        return named(given).isEmpty();
    }

    /** Reads "ideal", "realistic", or any other path as a file. */
    public static ErrorBudget read(Path given) {
        return named(given.toString()).orElseGet(() -> {
            if (!Files.exists(given)) {
                throw new BadInputException(given, "does not exist. A world is ideal, realistic, or a YAML file.");
            }
            return new WorldFile(given, "").parse(Settings.read(given, JsonNode.class));
        });
    }

    /** Reads a world that another file gives: by name, by a path that counts from that file, or written out. */
    public static ErrorBudget within(Path file, JsonNode given) {
        return within(file, given, "world");
    }

    /** The same, for a world that the file has under another key. */
    public static ErrorBudget within(Path file, JsonNode given, String key) {
        return given.isTextual()
                ? named(given.asText()).orElseGet(() -> read(file.resolveSibling(given.asText())))
                : new WorldFile(file, key + ".").parse(given);
    }

    private static Optional<ErrorBudget> named(String name) {
        return switch (name.strip().toLowerCase(Locale.ROOT)) {
            case "ideal" -> Optional.of(ErrorBudget.IDEAL);
            case "realistic" -> Optional.of(ErrorBudget.REALISTIC);
            default -> Optional.empty();
        };
    }

    private ErrorBudget parse(JsonNode tree) {
        if (!tree.isObject()) {
            throw new BadInputException(file, "holds no world. One has keys, such as \"from: realistic\".");
        }
        Map<String, JsonNode> entries = entries(
                tree,
                "",
                Stream.concat(
                                Stream.of(VERSION, FROM, SCALE),
                                Arrays.stream(Source.values()).map(Source::key))
                        .toList());
        JsonNode version = entries.get(VERSION);
        if (version != null && !Double.valueOf(FORMAT_VERSION).equals(number(version, VERSION))) {
            throw new BadInputException(
                    file, "has format_version " + version + ", but this Sonodrill reads only 1. Update Sonodrill.");
        }
        ErrorBudget start = start(entries.get(FROM));
        double scale = scale(entries.get(SCALE), SCALE);
        for (Source source : Source.values()) {
            readRow(source, entries.get(source.key()), start, scale);
        }
        if (!faults.isEmpty()) {
            throw new BadInputException(
                    file,
                    faults.size() == 1
                            ? faults.get(0)
                            : "has " + faults.size() + " faults. " + String.join(" ", faults));
        }
        return new ErrorBudget(sizes);
    }

    private ErrorBudget start(@Nullable JsonNode from) {
        Optional<ErrorBudget> start = from == null ? Optional.empty() : named(from.asText());
        if (start.isEmpty()) {
            faults.add(quoted(FROM) + " must be ideal or realistic, but is " + (from == null ? "missing" : shown(from))
                    + ".");
        }
        return start.orElse(ErrorBudget.IDEAL);
    }

    private void readRow(Source source, @Nullable JsonNode row, ErrorBudget start, double overallScale) {
        ErrorBudget base = start;
        Map<String, JsonNode> entries = Map.of();
        if (row != null && row.isObject()) {
            entries = entries(
                    row,
                    source.key() + ".",
                    Stream.concat(Stream.of(SCALE), source.sizes().stream().map(Size::key))
                            .toList());
            // To scale the ideal world's zeros would silently do nothing.
            base = entries.containsKey(SCALE) ? ErrorBudget.REALISTIC : start;
        } else if (row != null && isPath(row.asText())) {
            faults.add(quoted(source.key()) + " must be ideal, realistic or keys such as {" + SCALE + ": 2}, but is "
                    + shown(row) + ".");
        } else if (row != null) {
            base = named(row.asText()).orElseThrow();
        }
        double scale = overallScale * scale(entries.get(SCALE), source.key() + "." + SCALE);
        for (Size size : source.sizes()) {
            JsonNode given = entries.get(size.key());
            Double value = given == null ? Double.valueOf(base.written(size)) : value(size, given);
            if (value != null) {
                put(size, value, scale);
            }
        }
    }

    private void put(Size size, double value, double scale) {
        double scaled = size.admits(value) ? size.scaled(value, scale) : value;
        if (!size.admits(scaled)) {
            faults.add(quoted(size.path()) + " must be " + size.range() + ", but is " + scaled
                    + (scaled == value ? "." : " once it is scaled."));
        }
        sizes.put(size, scaled + 0.0);
    }

    private @Nullable Double value(Size size, JsonNode given) {
        if (!size.isSwitch()) {
            return number(given, size.path());
        }
        return switch (given.asText().strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on", "1", "1.0" -> 1.0;
            case "false", "no", "off", "0", "0.0" -> 0.0;
            default -> {
                faults.add(quoted(size.path()) + " must be true or false, but is " + shown(given) + ".");
                yield null;
            }
        };
    }

    private double scale(@Nullable JsonNode given, String path) {
        Double scale = given == null ? null : number(given, path);
        if (scale != null && !(scale >= 0 && scale <= 100)) {
            faults.add(quoted(path) + " must be 0 to 100, but is " + scale + ".");
            return 1;
        }
        return scale == null ? 1 : scale;
    }

    private @Nullable Double number(JsonNode given, String path) {
        try {
            return Json.convert(file, given, Double.class);
        } catch (BadInputException e) {
            faults.add(quoted(path) + " must be a number such as 1.5, with a decimal point and no unit, but is "
                    + shown(given) + ".");
            return null;
        }
    }

    /** Returns an object's values by their proper keys, however those were spelt. */
    private Map<String, JsonNode> entries(JsonNode object, String path, List<String> keys) {
        Map<String, JsonNode> found = new HashMap<>();
        for (Map.Entry<String, JsonNode> entry : object.properties()) {
            String typed = entry.getKey();
            Optional<String> key = keys.stream()
                    .filter(known -> Names.plain(known).equals(Names.plain(typed)))
                    .findFirst();
            if (key.isEmpty()) {
                faults.add(quoted(path + typed) + " is an unknown key. " + Names.suggestion(typed, keys));
            } else if (found.put(key.get(), entry.getValue()) != null) {
                faults.add(quoted(path + key.get()) + " is there twice. Keep one.");
            }
        }
        return found;
    }

    private String quoted(String path) {
        return Names.quoted(root + path);
    }

    private static String shown(JsonNode value) {
        return value.isNull() ? "empty" : Names.quoted(value.isTextual() ? value.asText() : value.toString());
    }
}
