package org.sonodrill.estimator.noise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.estimator.noise.OperationNoise.Peaks;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.EntryZone;

/** Estimates {@link OperationNoise} from operations in which no bias was subtracted. */
public final class PeakFit {
    /** About one breath, so that every window holds its fastest part. */
    private static final double WINDOW_SECONDS = 4;

    private static final int FEWEST_RUNS = 5;

    /** The standard normal's 95 % quantile. */
    private static final double CONFIDENCE_SIGMAS = 1.645;

    private static final double CLEAR_STANDARD_ERRORS = 3;

    /** The true tip may be in the corridor this long before the nominal one. */
    private static final double DEPTH_DOUBT_METRES = 0.0015;

    private PeakFit() {}

    /** Returns nothing if too few of the operations spent a window in bone. Only those with the first one's timing count. */
    public static Optional<OperationNoise> of(List<Course> courses) {
        List<Course> usable = courses.stream()
                .filter(course -> course.periodSeconds() == courses.get(0).periodSeconds()
                        && course.latencySeconds() == courses.get(0).latencySeconds())
                .filter(course -> !windows(course).isEmpty())
                .toList();
        if (usable.size() < FEWEST_RUNS) {
            return Optional.empty();
        }
        List<List<Course.Frame>> windows =
                usable.stream().flatMap(course -> windows(course).stream()).toList();
        boolean steady = usable.stream().anyMatch(Course::hasSteadyErrors);
        double[] bias = steady
                ? clearBias(usable)
                : Course.meanError(usable.stream()
                        .flatMap(course -> course.inBone().stream())
                        .toList());
        DrillState subtracted = DrillState.of(bias);
        // The windows of one patient share an offset, so only the runs count as evidence for sigma.
        double caution = 1 + CONFIDENCE_SIGMAS / Math.sqrt(2.0 * (usable.size() - 1));
        double breathingMetres =
                usable.stream().mapToDouble(Course::breathingMetres).max().orElseThrow();
        return Optional.of(new OperationNoise(
                usable.size(),
                usable.get(0).periodSeconds(),
                usable.get(0).latencySeconds(),
                WINDOW_SECONDS,
                Arrays.stream(bias).boxed().toList(),
                fit(
                        windows,
                        frame -> frame.trueDeviations().stream()
                                .map(deviation -> Gauge.read(subtracted.plus(deviation), frame.tipPastEntryMetres())),
                        caution),
                fit(
                        windows,
                        frame -> Stream.of(Gauge.read(frame.measuredDeviation(), frame.tipPastEntryMetres())),
                        caution),
                BreathingAllowances.BREATHING_PER_SECOND * breathingMetres,
                BreathingAllowances.SWAY_PER_SECOND * breathingMetres,
                BreathingAllowances.YIELD * breathingMetres,
                steady ? passing(usable, caution) : null));
    }

    /**
     * Steady errors make the mean of a few runs uncertain, so only a shift that stands clear of that is taken for a bias.
     * A vertebra that seems turned also turns the path, which tilting the bit would not undo, so the angles have none.
     */
    private static double[] clearBias(List<Course> courses) {
        List<double[]> means = courses.stream()
                .map(course -> Course.meanError(course.inBone()))
                .toList();
        double[] mean = Samples.meanOf(means);
        return IntStream.range(0, mean.length)
                .mapToDouble(axis -> {
                    double squares = means.stream()
                            .mapToDouble(run -> Math.pow(run[axis] - mean[axis], 2))
                            .sum();
                    double standardError = Math.sqrt(squares / (means.size() - 1) / means.size());
                    return axis < 3 && Math.abs(mean[axis]) > CLEAR_STANDARD_ERRORS * standardError ? mean[axis] : 0;
                })
                .toArray();
    }

    private static Peaks passing(List<Course> courses, double caution) {
        List<List<Course.Frame>> inCorridor = new ArrayList<>();
        List<List<Course.Frame>> nearGoal = new ArrayList<>();
        for (Course course : courses) {
            List<Course.Frame> frames = course.lessSteadyError().inBone();
            int length = windowFrames(course);
            List<Course.Frame> graded = frames.stream()
                    .filter(frame -> frame.tipPastEntryMetres() >= EntryZone.LENGTH_METRES - DEPTH_DOUBT_METRES)
                    .toList();
            inCorridor.addAll(windows(graded.size() < length ? frames : graded, length));
            int deepest = frames.indexOf(
                    Collections.max(frames, Comparator.comparingDouble(Course.Frame::tipPastEntryMetres)));
            int end = Math.max(length, Math.min(frames.size(), deepest + length / 4));
            nearGoal.add(frames.subList(end - length, end));
        }
        Function<Course.Frame, Stream<double[]>> readings = frame -> frame.trueDeviations().stream()
                .map(deviation -> Gauge.readOnShaft(deviation, frame.tipPastEntryMetres()));
        Peaks along = fit(nearGoal, readings, caution);
        Peaks across = fit(inCorridor, readings, caution);
        return new Peaks(joined(along.meanM(), across.meanM()), joined(along.sigmaM(), across.sigmaM()));
    }

    private static List<Double> joined(List<Double> along, List<Double> across) {
        return IntStream.range(0, Gauge.ROWS)
                .mapToObj(row -> (row < Gauge.FIRST_SIDEWAYS ? along : across).get(row))
                .toList();
    }

    private static int windowFrames(Course course) {
        return (int) Math.ceil(WINDOW_SECONDS / course.periodSeconds());
    }

    /** Windows overlap so as to cover all the time in bone, from the cortex to the rest at the goal. */
    private static List<List<Course.Frame>> windows(Course course) {
        return windows(course.inBone(), windowFrames(course));
    }

    private static List<List<Course.Frame>> windows(List<Course.Frame> frames, int length) {
        int slack = frames.size() - length;
        int count = slack < 0 ? 0 : 1 + (slack + length - 1) / length;
        return IntStream.range(0, count)
                .map(n -> n * slack / Math.max(1, count - 1))
                .mapToObj(from -> frames.subList(from, from + length))
                .toList();
    }

    private static Peaks fit(
            List<List<Course.Frame>> windows, Function<Course.Frame, Stream<double[]>> gauge, double caution) {
        double[][] peaks = new double[Gauge.ROWS][windows.size()];
        for (double[] row : peaks) {
            Arrays.fill(row, Double.NEGATIVE_INFINITY);
        }
        for (int window = 0; window < windows.size(); window++) {
            for (Course.Frame frame : windows.get(window)) {
                for (double[] readings : gauge.apply(frame).toList()) {
                    for (int row = 0; row < Gauge.ROWS; row++) {
                        peaks[row][window] = Math.max(peaks[row][window], readings[row]);
                    }
                }
            }
        }
        List<Double> means = new ArrayList<>();
        List<Double> sigmas = new ArrayList<>();
        for (double[] row : peaks) {
            double mean = Arrays.stream(row).average().orElseThrow();
            means.add(toMicrometres(mean));
            sigmas.add(toMicrometres(caution
                    * ProxyFit.upperSigma(
                            Arrays.stream(row).map(peak -> peak - mean).toArray())));
        }
        return new Peaks(mirrored(means), mirrored(sigmas));
    }

    /** A left pedicle mirrors a right one, so what was seen towards +y may as well happen towards −y. */
    private static List<Double> mirrored(List<Double> rows) {
        return IntStream.range(0, Gauge.ROWS)
                .mapToObj(row -> Math.max(rows.get(row), rows.get(Gauge.mirrorOf(row))))
                .toList();
    }

    private static double toMicrometres(double metres) {
        return Math.ceil(metres * 1e6) / 1e6;
    }
}
