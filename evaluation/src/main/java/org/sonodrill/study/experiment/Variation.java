package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.files.Names;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.operation.setup.WorldFile;
import org.sonodrill.study.experiment.StudyFile.Condition;

/** Turns a study's {@code vary} into conditions: every point of its grids, under each condition that the file gives. */
final class Variation {
    static final String WORLD = "world";
    static final String BUDGET = "budget";

    private static final String SCALE = "scale";
    private static final int MAX_CONDITIONS = 1000;
    private static final List<String> PARAMETERS = parameters();

    /**
     * A condition, with its varied parameters set, apart from the parts of a world or a budget.
     *
     * @param base names the file's condition that it was made from
     */
    record Point(Condition condition, String base, Map<String, JsonNode> values) {
        /** Returns the values as they are shown and stored, or null if nothing is varied. */
        @Nullable
        Map<String, String> parameters() {
            return values.isEmpty() ? null : shown(values);
        }

        boolean resizes(String root) {
            return values.keySet().stream().anyMatch(name -> name.startsWith(root + "."));
        }

        /** Returns a world or a budget with this point's sizes, which act as they would in a world file. */
        ErrorBudget resized(String root, ErrorBudget start, Path file) {
            if (!resizes(root)) {
                return start;
            }
            ObjectNode world = Json.object().put("from", "ideal");
            start.sizes()
                    .forEach((size, value) ->
                            world.withObjectProperty(size.source().key()).put(size.key(), value));
            // PARAMETERS has a whole source before its scale, and that before its sizes.
            PARAMETERS.stream()
                    .filter(name -> name.startsWith(root + ".") && values.containsKey(name))
                    .forEach(name ->
                            set(world, name.substring(root.length() + 1), Objects.requireNonNull(values.get(name))));
            if (values.containsKey(root + "." + SCALE)
                    && WorldFile.within(file, world.deepCopy().without(SCALE)).isIdeal()
                    && start.isIdeal()) {
                throw new BadInputException(
                        file,
                        "varies " + root + ".scale, but the ideal " + root + " has no errors to scale. Add '" + root
                                + ": realistic'.");
            }
            return WorldFile.within(file, world, root);
        }

        private static void set(ObjectNode world, String key, JsonNode value) {
            String[] parts = key.split("\\.", 2);
            if (parts.length == 1) {
                world.set(key, value);
            } else if (parts[1].equals(SCALE) || !world.get(parts[0]).isObject()) {
                boolean realistic = world.get(parts[0]).asText().strip().equalsIgnoreCase("realistic");
                world.putObject(parts[0]).put(SCALE, realistic ? 1 : 0).set(parts[1], value);
            } else {
                world.withObjectProperty(parts[0]).set(parts[1], value);
            }
        }
    }

    private final Path file;

    private Variation(Path file) {
        this.file = file;
    }

    static List<Point> of(StudyFile study, Path file) {
        List<Condition> bases = Objects.requireNonNullElse(study.conditions(), List.of(Condition.DEFAULT));
        if (!study.varies()) {
            return bases.stream()
                    .map(base -> new Point(base, base.name(), Map.of()))
                    .toList();
        }
        var variation = new Variation(file);
        List<Map<String, JsonNode>> points = variation.points(Objects.requireNonNull(study.vary()), bases.size());
        return bases.stream()
                .flatMap(base -> points.stream().map(values -> variation.at(base, study.conditions() != null, values)))
                .toList();
    }

    private Point at(Condition base, boolean isNamed, Map<String, JsonNode> values) {
        String name = (isNamed ? base.name() + ", " : "") + nameOf(shown(values));
        ObjectNode tree = ((ObjectNode) Json.tree(base)).put("name", name);
        values.forEach((key, value) -> {
            if (!key.contains(".")) {
                tree.set(key, value);
            }
        });
        if (values.containsKey("breathing")) {
            tree.remove("breathings");
        }
        return new Point(Json.convert(file, tree, Condition.class), base.name(), values);
    }

    static String nameOf(Map<String, String> parameters) {
        return parameters.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue())
                .collect(Collectors.joining(", "));
    }

    private List<Map<String, JsonNode>> points(JsonNode vary, int bases) {
        Map<Map<String, String>, Map<String, JsonNode>> points = new LinkedHashMap<>();
        for (JsonNode grid : vary.isArray() && !vary.isEmpty() ? vary : List.of(vary)) {
            grid(grid).forEach(point -> points.putIfAbsent(shown(point), point));
            requireFew((long) bases * points.size());
        }
        return List.copyOf(points.values());
    }

    /** The last parameter runs fastest. */
    private List<Map<String, JsonNode>> grid(JsonNode grid) {
        if (!grid.isObject() || grid.isEmpty()) {
            throw new BadInputException(
                    file,
                    "\"vary\" must give parameters their values, as in {breathing_mm: [1, 2, 4]}, or list such grids.");
        }
        List<Map<String, JsonNode>> points = List.of(Map.of());
        for (Map.Entry<String, JsonNode> axis : grid.properties()) {
            String name = parameter(axis.getKey());
            if (points.get(0).containsKey(name)) {
                throw new BadInputException(file, "varies " + name + " twice in one grid. Keep one.");
            }
            List<JsonNode> values = values(name, axis.getValue());
            requireFew((long) points.size() * values.size());
            points = points.stream()
                    .flatMap(point -> values.stream().map(value -> with(point, name, value)))
                    .toList();
        }
        return points;
    }

    private static Map<String, JsonNode> with(Map<String, JsonNode> point, String name, JsonNode value) {
        Map<String, JsonNode> more = new LinkedHashMap<>(point);
        more.put(name, value);
        return more;
    }

    private String parameter(String typed) {
        return PARAMETERS.stream()
                .filter(known -> Names.plain(known).equals(Names.plain(typed)))
                .findFirst()
                .or(() -> PARAMETERS.stream()
                        .filter(known -> Names.plain(known).equals(WORLD + Names.plain(typed)))
                        .findFirst())
                .orElseThrow(() -> new BadInputException(
                        file, "cannot vary " + Names.quoted(typed) + ". " + Names.suggestion(typed, PARAMETERS)));
    }

    private List<JsonNode> values(String name, JsonNode given) {
        List<JsonNode> values = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (JsonNode typed : given.isArray() && !given.isEmpty() ? given : List.of(given)) {
            if (!typed.isValueNode() || typed.isNull()) {
                throw new BadInputException(
                        file, "\"vary." + name + "\" must be a list of numbers or names, such as [1, 2, 4].");
            }
            JsonNode value = numberOrText(name, typed);
            if (!seen.add(shown(value))) {
                throw new BadInputException(
                        file,
                        "\"vary." + name + "\" has " + shown(value)
                                + " twice. Keep one; in a list, a number needs a decimal point and not a comma.");
            }
            values.add(value);
        }
        return values;
    }

    private JsonNode numberOrText(String name, JsonNode typed) {
        if (!typed.isNumber() && !typed.asText().strip().matches("[-+]?[\\d.,]*\\d([eE][-+]?\\d+)?")) {
            return typed;
        }
        double number = Json.convert(file, typed, Double.class);
        if (!Double.isFinite(number)) {
            throw new BadInputException(file, "\"vary." + name + "\" has a number that is not finite. Remove it.");
        }
        return Json.tree(number);
    }

    private void requireFew(long conditions) {
        if (conditions > MAX_CONDITIONS) {
            throw new BadInputException(
                    file,
                    "\"vary\" makes more than " + MAX_CONDITIONS
                            + " conditions. Take fewer values, or split the study.");
        }
    }

    private static Map<String, String> shown(Map<String, JsonNode> values) {
        Map<String, String> shown = new LinkedHashMap<>();
        values.forEach((name, value) -> shown.put(name, shown(value)));
        return shown;
    }

    private static String shown(JsonNode value) {
        return value.isNumber() ? RunTable.number(value.asDouble()) : value.asText();
    }

    private static List<String> parameters() {
        List<String> names = new ArrayList<>(Condition.SETTINGS);
        for (String root : List.of(WORLD, BUDGET)) {
            names.add(root + "." + SCALE);
            for (Source source : Source.values()) {
                names.add(root + "." + source.key());
                names.add(root + "." + source.key() + "." + SCALE);
                source.sizes().forEach(size -> names.add(root + "." + size.path()));
            }
        }
        return List.copyOf(names);
    }
}
