package org.sonodrill.estimator.noise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.sonodrill.estimator.noise.OperationNoise.Peaks;
import org.sonodrill.geometry.DrillState;

/** Estimates {@link OperationNoise} from operations in which no bias was subtracted. */
public final class PeakFit {
    /** About one breath, so that every window holds its fastest part. */
    private static final double WINDOW_SECONDS = 4;

    private static final int FEWEST_RUNS = 5;

    /** The standard normal's 95 % quantile. */
    private static final double CONFIDENCE_SIGMAS = 1.645;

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
        List<double[]> errors = usable.stream()
                .flatMap(course -> course.inBone().stream())
                .map(frame -> frame.measurementError().toArray())
                .toList();
        double[] bias = Samples.meanOf(errors);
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
                                .map(subtracted::plus)
                                .toList(),
                        caution),
                fit(windows, frame -> List.of(frame.measuredDeviation()), caution),
                BreathingAllowances.BREATHING_PER_SECOND * breathingMetres,
                BreathingAllowances.SWAY_PER_SECOND * breathingMetres,
                BreathingAllowances.YIELD * breathingMetres));
    }

    /** Windows overlap so as to cover all the time in bone, from the cortex to the rest at the goal. */
    private static List<List<Course.Frame>> windows(Course course) {
        List<Course.Frame> frames = course.inBone();
        int length = (int) Math.ceil(WINDOW_SECONDS / course.periodSeconds());
        int slack = frames.size() - length;
        int count = slack < 0 ? 0 : 1 + (slack + length - 1) / length;
        return IntStream.range(0, count)
                .map(n -> n * slack / Math.max(1, count - 1))
                .mapToObj(from -> frames.subList(from, from + length))
                .toList();
    }

    private static Peaks fit(
            List<List<Course.Frame>> windows, Function<Course.Frame, List<DrillState>> deviations, double caution) {
        double[][] peaks = new double[Gauge.ROWS][windows.size()];
        for (double[] row : peaks) {
            Arrays.fill(row, Double.NEGATIVE_INFINITY);
        }
        for (int window = 0; window < windows.size(); window++) {
            for (Course.Frame frame : windows.get(window)) {
                for (DrillState deviation : deviations.apply(frame)) {
                    double[] readings = Gauge.read(deviation, frame.tipPastEntryMetres());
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
