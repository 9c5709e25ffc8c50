package org.sonodrill.simulator.patient;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Table;
import org.sonodrill.geometry.Vec3;

/** Reads a recorded breathing trace: a table of times, and of a marker's x, y and z or any one or two of them. */
public final class BreathingFile {
    private static final String[] TIME_NAMES = {"time", "timestamp", "t"};
    private static final String[] AXES = {"x", "y", "z"};

    /** The trace is rescaled, so a length with no unit will do. */
    private static final Map<String, Double> LENGTHS = Map.of("m", 1.0, "cm", 1e-2, "mm", 1e-3, "", 1e-3);

    private BreathingFile() {}

    /** Returns the trace, scaled to the given range. Rows of a lost marker and rows out of order are left out. */
    public static Breathing read(Path file, double rangeMetres) {
        Table table = Table.read(file);
        double[] seconds = seconds(file, table);
        List<Vec3> positions = positions(file, table);
        boolean hasThreeAxes = Arrays.stream(AXES).allMatch(axis -> has(table, axis, LENGTHS));
        int[] seen = IntStream.range(0, seconds.length)
                .filter(row -> !hasThreeAxes || positions.get(row).norm() > 0)
                .toArray();
        int[] rows = inOrderOfTime(seen, seconds);
        if (rows.length < 0.9 * seen.length) {
            throw new BadInputException(
                    file,
                    "only " + rows.length + " of " + seen.length
                            + " rows follow each other in time. Keep one recording of one marker, sorted by time.");
        }
        try {
            return Breathing.recorded(
                    Arrays.stream(rows).mapToDouble(row -> seconds[row]).toArray(),
                    Arrays.stream(rows).mapToObj(positions::get).toList(),
                    rangeMetres);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(file, "this cannot be breathing: " + e.getMessage() + ".", e);
        }
    }

    private static double[] seconds(Path file, Table table) {
        for (String name : TIME_NAMES) {
            if (has(table, name, Table.SECONDS)) {
                return table.numbers(name, Table.SECONDS);
            }
        }
        String column = table.find(TIME_NAMES).orElseThrow(() -> lacks(file, table, "time_s or time_ms"));
        double[] times = table.numbers(column);
        double[] steps = IntStream.range(1, times.length)
                .mapToDouble(row -> times[row] - times[row - 1])
                .sorted()
                .toArray();
        double step = steps.length == 0 ? 0 : steps[steps.length / 2];
        // Breathing is sampled at 2 to 500 Hz, so a step tells seconds from milliseconds.
        if (step >= 2 && step <= 500) {
            return Arrays.stream(times).map(time -> time / 1000).toArray();
        }
        if (step <= 0.5) {
            return times;
        }
        throw new BadInputException(file, "the unit of '" + column + "' is unclear. Rename it time_s or time_ms.");
    }

    private static List<Vec3> positions(Path file, Table table) {
        if (Arrays.stream(AXES).noneMatch(axis -> has(table, axis, LENGTHS))) {
            throw lacks(file, table, "x, y or z");
        }
        double[][] axes = Arrays.stream(AXES)
                .map(axis -> has(table, axis, LENGTHS) ? table.numbers(axis, LENGTHS) : new double[table.rowCount()])
                .toArray(double[][]::new);
        return IntStream.range(0, table.rowCount())
                .mapToObj(row -> new Vec3(axes[0][row], axes[1][row], axes[2][row]))
                .toList();
    }

    private static boolean has(Table table, String quantity, Map<String, Double> units) {
        return table.find(units.keySet().stream()
                        .map(unit -> unit.isEmpty() ? quantity : quantity + "_" + unit)
                        .toArray(String[]::new))
                .isPresent();
    }

    /** Returns the most rows whose times rise, so that one wild timestamp costs one row and not all that follow. */
    private static int[] inOrderOfTime(int[] rows, double[] seconds) {
        double[] endTimes = new double[rows.length];
        int[] lengths = new int[rows.length];
        int longest = 0;
        for (int n = 0; n < rows.length; n++) {
            int found = Arrays.binarySearch(endTimes, 0, longest, seconds[rows[n]]);
            int before = found >= 0 ? found : -found - 1;
            endTimes[before] = seconds[rows[n]];
            lengths[n] = before + 1;
            longest = Math.max(longest, before + 1);
        }
        int[] kept = new int[longest];
        for (int n = rows.length - 1; n >= 0; n--) {
            if (lengths[n] == longest) {
                kept[--longest] = rows[n];
            }
        }
        return kept;
    }

    private static BadInputException lacks(Path file, Table table, String wanted) {
        return new BadInputException(
                file,
                "a breathing trace needs a column " + wanted + ", but this has " + String.join(", ", table.columns())
                        + ". Rename the column.");
    }
}
