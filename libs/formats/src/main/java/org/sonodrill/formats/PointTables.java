package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Table;
import org.sonodrill.geometry.Vec3;

/** Reads the two tables in which 3D Slicer saves points: .fcsv, and the exported .csv or .tsv. */
final class PointTables {
    private static final int MAX_BYTES = 64 << 20;
    private static final String COLUMNS = "id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID";
    private static final String SLICER_3_COLUMNS = "label,x,y,z,sel,vis";

    /** Slicer 5 appends these without naming them in the header. */
    private static final List<String> UNNAMED = List.of("position status", "automatic");

    /** A spreadsheet may have quoted a header line, and padded it with delimiters. */
    private static final Pattern SETTING = Pattern.compile("[\\s\"]*+#([^=]*+)(?:=(.*))?");

    private PointTables() {}

    static Markup readFcsv(Path file) {
        // Slicer leaves a carriage return inside the rows of a file that it once read with Windows line ends.
        List<String> lines = InputFiles.rawText(file, InputFiles.bytes(file, MAX_BYTES))
                .replaceAll("\r(?=[,;\r])", "")
                .lines()
                .toList();
        Fields header = new Fields(file);
        StringBuilder rows = new StringBuilder();
        for (String line : lines) {
            Matcher setting = SETTING.matcher(line);
            if (setting.matches()) {
                String value = setting.group(2) == null ? "" : setting.group(2);
                String key = setting.group(1).strip().replaceAll("(?i)(fiducial list file).*", "$1");
                header.putOnce(key, value.replaceAll("[\",;\\s]+", " ").strip());
            }
            rows.append(setting.matches() ? "" : line).append('\n');
        }
        boolean slicer3 = header.has("Fiducial List file");
        CoordinateSystem system = system(file, header, slicer3);
        String names = header.text("columns").orElse(slicer3 ? SLICER_3_COLUMNS : COLUMNS);
        List<String> columns = new ArrayList<>(List.of(Fields.words(names.replace(',', ' '))));
        columns.addAll(UNNAMED);
        Table table = Table.withColumns(file, rows.toString(), columns);
        List<String> status = table.texts(UNNAMED.get(0));
        // 0 is unplaced, 1 being placed, 2 placed and 3 skipped.
        return markup(table, system, "xyz", row -> slicer3 || !status.get(row).matches("[013]"));
    }

    /** The names of the columns state the coordinate system. */
    static Markup readControlPoints(Path file) {
        Table table = Table.read(file);
        boolean ras = table.find("r").isPresent() && table.find("a").isPresent();
        boolean lps = table.find("l").isPresent() && table.find("p").isPresent();
        if (ras == lps) {
            throw new BadInputException(
                    file,
                    "is not a table of points in a stated coordinate system."
                            + " Name its columns r, a, s or l, p, s, as 3D Slicer does.");
        }
        List<String> defined = textsOrBlanks(table, "defined");
        return markup(
                table,
                ras ? CoordinateSystem.RAS : CoordinateSystem.LPS,
                ras ? "ras" : "lps",
                row -> !defined.get(row).matches("(?i)0|false"));
    }

    private static CoordinateSystem system(Path file, Fields header, boolean slicer3) {
        boolean old = slicer3
                || header.text("Markups fiducial file version").orElse("").matches("4\\.(\\d|10)(\\..*)?");
        return switch (header.text("CoordinateSystem").orElse(old ? "RAS" : "").toUpperCase(Locale.ROOT)) {
            case "0", "RAS" -> CoordinateSystem.RAS;
            case "1", "LPS" -> CoordinateSystem.LPS;
            case "" ->
                throw new BadInputException(
                        file,
                        "states no coordinate system, and a wrong guess would swap left and right."
                                + " Add the first line \"# CoordinateSystem = LPS\", or RAS.");
            default -> throw header.invalid("CoordinateSystem", "RAS or LPS");
        };
    }

    private static Markup markup(Table table, CoordinateSystem system, String axes, IntPredicate placed) {
        Table points = table.where(placed);
        List<String> labels = textsOrBlanks(points, "label");
        double[] x = points.numbers(axes.substring(0, 1));
        double[] y = points.numbers(axes.substring(1, 2));
        double[] z = points.numbers(axes.substring(2, 3));
        List<Markup.Point> result = new ArrayList<>();
        for (int row = 0; row < x.length; row++) {
            result.add(new Markup.Point(labels.get(row), system.toRas(Vec3.ofMillimetres(x[row], y[row], z[row]))));
        }
        return new Markup("Fiducial", "", system, List.copyOf(result));
    }

    private static List<String> textsOrBlanks(Table table, String column) {
        return table.find(column).isPresent() ? table.texts(column) : Collections.nCopies(table.rowCount(), "");
    }
}
