package org.sonodrill.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Vec3;

/** Reads and writes the markups of 3D Slicer. */
public final class MarkupsFiles {
    /** Slicer takes the format's version from this name. It is never fetched. */
    private static final String SCHEMA = "https://raw.githubusercontent.com/slicer/slicer/master/Modules/Loadable"
            + "/Markups/Resources/Schema/markups-schema-v1.0.3.json#";

    private MarkupsFiles() {}

    public static boolean isMarkups(Path file) {
        return hasExtension(file, "json|fcsv|csv|tsv");
    }

    /** Reads a .mrk.json, an .fcsv, or a table of control points. Only the first kind holds several markups. */
    public static List<Markup> read(Path file) {
        if (hasExtension(file, "json")) {
            return readJson(file);
        }
        if (!isMarkups(file)) {
            throw new BadInputException(
                    file, "is not a .mrk.json or .fcsv file. Save the markups from 3D Slicer as one.");
        }
        return List.of(hasExtension(file, "fcsv") ? PointTables.readFcsv(file) : PointTables.readControlPoints(file));
    }

    /** Writes a .mrk.json with one line between two points in RAS metres, labelled "entry" and "tip". */
    public static void writeLine(Path file, String name, Vec3 entry, Vec3 tip) {
        List<Markup.Point> ends = List.of(new Markup.Point("entry", entry), new Markup.Point("tip", tip));
        Json.write(file, json(List.of(new Markup("Line", name, CoordinateSystem.LPS, ends))));
    }

    /** Returns what a .mrk.json of these markups holds. */
    @API(status = API.Status.INTERNAL)
    public static JsonNode json(List<Markup> markups) {
        ObjectNode root = Json.object().put("@schema", SCHEMA);
        ArrayNode list = root.putArray("markups");
        for (Markup markup : markups) {
            ArrayNode points = list.addObject()
                    .put("type", markup.type())
                    .put("name", markup.name())
                    .put("coordinateSystem", markup.storedIn().name())
                    .put("coordinateUnits", "mm")
                    .putArray("controlPoints");
            for (Markup.Point point : markup.points()) {
                points.addObject()
                        .put("id", String.valueOf(points.size()))
                        .put("label", point.label())
                        .put("positionStatus", "defined")
                        .set(
                                "position",
                                Json.tree(markup.storedIn()
                                        .toRas(point.position())
                                        .toMillimetres()));
            }
        }
        return root;
    }

    private static boolean hasExtension(Path file, String choices) {
        return file.toString().matches("(?is).*\\.(" + choices + ")");
    }

    private static List<Markup> readJson(Path file) {
        JsonNode root = Json.readTree(file);
        JsonNode list = member(root, "markups");
        if (!list.isArray()) {
            throw new BadInputException(file, "has no list of \"markups\". Save it from 3D Slicer as .mrk.json.");
        }
        if (root.path("@schema").asText().matches(".*markups-schema-v([2-9]|\\d\\d).*")) {
            throw new BadInputException(file, "uses a markups schema newer than version 1. Save it as .fcsv.");
        }
        // The schema makes LPS the default, but only a file that cites the schema has agreed to that.
        String unstated = root.path("@schema").asText().contains("markups") ? "LPS" : "";
        List<Markup> markups = new ArrayList<>();
        for (JsonNode markup : list) {
            markups.add(markup(file, markup, unstated, "markup " + (markups.size() + 1)));
        }
        return List.copyOf(markups);
    }

    private static Markup markup(Path file, JsonNode markup, String unstated, String where) {
        String stated = text(markup, "coordinateSystem").toUpperCase(Locale.ROOT);
        // "RAS" under a misspelt key must not fall back to the default.
        if (stated.isEmpty()
                && markup.valueStream().noneMatch(value -> value.asText().equalsIgnoreCase("RAS"))) {
            stated = unstated;
        }
        if (!stated.matches("RAS|LPS")) {
            throw new BadInputException(
                    file,
                    where + (stated.isEmpty() ? " states no coordinate system" : " is in " + Fields.quoted(stated))
                            + ", and a wrong guess would swap left and right."
                            + " Set its \"coordinateSystem\" to \"LPS\" or \"RAS\".");
        }
        CoordinateSystem system = CoordinateSystem.valueOf(stated);
        // A unit may be a coded triple, such as ["mm", "UCUM", "millimeter"].
        JsonNode unit = member(markup, "coordinateUnits");
        double metres = Lengths.metresPer(file, (unit.isArray() ? unit.path(0) : unit).asText(""));
        List<Markup.Point> points = new ArrayList<>();
        int number = 0;
        for (JsonNode point : member(markup, "controlPoints")) {
            number++;
            String status = text(point, "positionStatus");
            if (!status.matches("(?i)undefined|preview|missing")) {
                Vec3 stored = position(file, member(point, "position"), where + ", point " + number);
                points.add(new Markup.Point(text(point, "label"), system.toRas(stored.times(metres))));
            }
        }
        return new Markup(text(markup, "type"), text(markup, "name"), system, List.copyOf(points));
    }

    private static Vec3 position(Path file, JsonNode position, String where) {
        Vec3 point = new Vec3(number(position.path(0)), number(position.path(1)), number(position.path(2)));
        if (position.size() != 3 || !point.isFinite()) {
            throw new BadInputException(
                    file, where + " needs a \"position\" of three numbers. Place the point, or delete it.");
        }
        return point;
    }

    private static double number(JsonNode node) {
        return node.isNumber() || node.isTextual() ? node.asDouble(Double.NaN) : Double.NaN;
    }

    private static String text(JsonNode object, String key) {
        return member(object, key).asText("").strip();
    }

    /** Finds a key in any letter case, so that a hand-typed unit or status is not passed over. */
    private static JsonNode member(JsonNode object, String key) {
        return object.properties().stream()
                .filter(entry -> entry.getKey().replaceAll("[-_\\s]", "").equalsIgnoreCase(key))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(object.path(key));
    }
}
