package org.sonodrill.study.calibration;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.estimator.noise.Calibration.Sample;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.files.OutputFile;
import org.sonodrill.files.Table;
import org.sonodrill.geometry.DrillState;

/**
 * Runs of true and measured states, each in order of time.
 *
 * @param knowsBone whether the samples say which of them lie inside bone; if not, all are marked as outside
 * @param knowsInputs whether the inputs are those commanded; if not, each is its run's mean step
 * @param courses the same operations under the corridor controller; a table holds none
 */
public record ErrorLog(List<List<Sample>> runs, boolean knowsBone, boolean knowsInputs, List<Course> courses) {
    private static final List<String> AXES = List.of("x", "y", "z", "theta", "phi");
    private static final int LENGTHS = 3;
    private static final String INSIDE = "inside_bone";
    private static final String VERSION = "format_version";
    private static final int FORMAT_VERSION = 1;

    public ErrorLog {
        runs = runs.stream().filter(run -> !run.isEmpty()).map(List::copyOf).toList();
        courses = courses.stream().filter(course -> !course.frames().isEmpty()).toList();
    }

    public static ErrorLog of(List<List<Sample>> runs, List<Course> courses) {
        return new ErrorLog(runs, true, true, courses);
    }

    public static ErrorLog joining(List<ErrorLog> simulated) {
        return of(
                simulated.stream().flatMap(log -> log.runs.stream()).toList(),
                simulated.stream().flatMap(log -> log.courses.stream()).toList());
    }

    public int sampleCount() {
        return runs.stream().mapToInt(List::size).sum();
    }

    /** Reads a table with the columns true_x_m to measured_phi_rad, and if it has them run, step, input_… and inside_bone. */
    public static ErrorLog read(Path file) {
        Table table = Table.read(file);
        if (table.find(VERSION).isPresent() && table.numbers(VERSION)[0] > FORMAT_VERSION) {
            throw table.error(0, VERSION, "is that of a newer release. Read the log with that one.");
        }
        List<DrillState> truth = states(table, "true");
        List<DrillState> measured = states(table, "measured");
        boolean knowsInputs = table.columns().stream()
                .anyMatch(column -> column.toLowerCase(Locale.ROOT).startsWith("input"));
        List<DrillState> inputs = knowsInputs ? states(table, "input") : List.of();
        boolean knowsBone = table.find(INSIDE).isPresent();
        boolean[] inside = knowsBone ? flags(table) : new boolean[table.rowCount()];
        double[] steps = table.find("step").isPresent()
                ? table.numbers("step")
                : IntStream.range(0, table.rowCount()).asDoubleStream().toArray();

        List<List<Sample>> runs = new ArrayList<>();
        for (List<Integer> rows : rowsOfEachRun(table, steps)) {
            DrillState meanStep = meanStep(rows, truth, steps);
            List<Sample> run = new ArrayList<>();
            for (int n = 0; n < rows.size(); n++) {
                int row = rows.get(n);
                boolean nextFollows = n + 1 < rows.size() && steps[rows.get(n + 1)] == steps[row] + 1;
                DrillState input = knowsInputs ? inputs.get(row) : meanStep;
                run.add(new Sample(truth.get(row), measured.get(row), nextFollows ? input : null, inside[row]));
            }
            runs.add(run);
        }
        return new ErrorLog(runs, knowsBone, knowsInputs, List.of());
    }

    /** Writes the log so that it reads back exactly. */
    public void write(Path file) {
        var text = new StringBuilder("run,step," + VERSION);
        for (String kind : List.of("true", "measured", "input")) {
            for (int axis = 0; axis < AXES.size(); axis++) {
                text.append(',').append(kind).append('_').append(AXES.get(axis)).append(axis < LENGTHS ? "_m" : "_rad");
            }
        }
        text.append(knowsBone ? "," + INSIDE + "\n" : "\n");
        for (int run = 0; run < runs.size(); run++) {
            int step = 0;
            for (Sample sample : runs.get(run)) {
                DrillState input = sample.input() == null ? DrillState.of(new double[AXES.size()]) : sample.input();
                text.append(run)
                        .append(',')
                        .append(step)
                        .append(',')
                        .append(FORMAT_VERSION)
                        .append(',');
                text.append(Stream.of(sample.truth(), sample.measured(), input)
                        .flatMap(state -> Arrays.stream(state.toArray()).mapToObj(Double::toString))
                        .collect(Collectors.joining(",")));
                text.append(knowsBone ? (sample.insideBone() ? ",1\n" : ",0\n") : "\n");
                // A gap in the numbers says that no disturbance follows from this pair of rows.
                step += sample.input() == null ? 2 : 1;
            }
        }
        OutputFile.write(file, out -> out.write(text.toString().getBytes(StandardCharsets.UTF_8)));
    }

    private static List<DrillState> states(Table table, String kind) {
        double[][] columns = IntStream.range(0, AXES.size())
                .mapToObj(axis ->
                        table.numbers(kind + "_" + AXES.get(axis), axis < LENGTHS ? Table.METRES : Table.RADIANS))
                .toArray(double[][]::new);
        return IntStream.range(0, table.rowCount())
                .mapToObj(row -> DrillState.of(
                        Arrays.stream(columns).mapToDouble(c -> c[row]).toArray()))
                .toList();
    }

    private static boolean[] flags(Table table) {
        List<String> texts = table.texts(INSIDE);
        boolean[] flags = new boolean[texts.size()];
        for (int row = 0; row < flags.length; row++) {
            flags[row] = switch (texts.get(row).toLowerCase(Locale.ROOT)) {
                case "1", "1.0", "1,0", "true", "yes" -> true;
                case "0", "0.0", "0,0", "false", "no" -> false;
                default -> throw table.error(row, INSIDE, "is neither 1 nor 0. Write 1 for a step inside bone.");
            };
        }
        return flags;
    }

    private static List<List<Integer>> rowsOfEachRun(Table table, double[] steps) {
        List<String> names = table.find("run").isPresent() ? table.texts("run") : List.of();
        Map<String, List<Integer>> byRun = new LinkedHashMap<>();
        for (int row = 0; row < steps.length; row++) {
            byRun.computeIfAbsent(names.isEmpty() ? "" : names.get(row), name -> new ArrayList<>())
                    .add(row);
        }
        for (List<Integer> rows : byRun.values()) {
            rows.sort(Comparator.comparingDouble(row -> steps[row]));
            for (int n = 1; n < rows.size(); n++) {
                if (steps[rows.get(n)] == steps[rows.get(n - 1)]) {
                    throw table.error(
                            rows.get(n), "step", "repeats a step of its run. Tell the runs apart in a column 'run'.");
                }
            }
        }
        return List.copyOf(byRun.values());
    }

    private static DrillState meanStep(List<Integer> rows, List<DrillState> truth, double[] steps) {
        int first = rows.get(0);
        int last = rows.get(rows.size() - 1);
        double[] from = truth.get(first).toArray();
        double[] to = truth.get(last).toArray();
        double count = Math.max(1, steps[last] - steps[first]);
        return DrillState.of(IntStream.range(0, AXES.size())
                .mapToDouble(axis -> (to[axis] - from[axis]) / count)
                .toArray());
    }
}
