package org.sonodrill.estimator.noise;

import static org.sonodrill.estimator.noise.Samples.meanOf;
import static org.sonodrill.estimator.noise.Samples.minus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;

/**
 * Estimates a noise model from runs with known truth, as the paper does. Each run's samples outside and inside bone
 * are cut into segments of equal length. M is the hull of the segments' mean errors, Σ_ε is a proxy that serves every
 * segment, and W holds every disturbance seen.
 */
public final class Calibration {
    private static final int FEWEST_SAMPLES_PER_SEGMENT = 10;

    /**
     * One step of a run.
     *
     * @param input u, or null if the run's next sample is not the next step, so that no w follows from the pair
     */
    public record Sample(
            DrillState truth, DrillState measured, @Nullable DrillState input, boolean insideBone) {}

    /** Whose means make up the bias set. */
    public enum Means {
        /** One mean for each segment over all runs: the paper's, for one patient. */
        POOLED,
        /** One for each segment of each run, so that a patient's steady offset counts as bias and not as noise. */
        PER_RUN
    }

    /** The prior is chosen, not estimated: it is passed on to the model. */
    public record Options(Means means, int segmentsPerGroup, VarianceProxy prior) {
        public Options {
            if (segmentsPerGroup < 1) {
                throw new IllegalArgumentException("there must be at least one segment");
            }
        }

        /** Returns eight segments in all, and a prior of 0.4 mm and 0.3°. */
        public static Options of(Means means) {
            double angle = Math.toRadians(0.3);
            return new Options(means, 4, VarianceProxy.ofSigmas(0.0004, 0.0004, 0.0004, angle, angle));
        }
    }

    private Calibration() {}

    /** Calibrates as the paper does. */
    public static NoiseModel estimate(List<List<Sample>> runs) {
        return estimate(runs, Options.of(Means.POOLED));
    }

    /**
     * Calibrates from runs, each in order of time.
     *
     * @throws BadInputException if the samples are too few or not finite
     */
    public static NoiseModel estimate(List<List<Sample>> runs, Options options) {
        runs.forEach(run -> run.forEach(Calibration::requireFinite));
        String provenance = String.format(
                Locale.ROOT,
                "%d runs, %d samples, %d segments, %s means",
                runs.size(),
                runs.stream().mapToInt(List::size).sum(),
                2 * options.segmentsPerGroup(),
                options.means() == Means.POOLED ? "pooled" : "per-run");
        return new NoiseModel(group(runs, false, options), group(runs, true, options), options.prior(), provenance);
    }

    private static NoiseGroup group(List<List<Sample>> runs, boolean inside, Options options) {
        List<double[]> means = new ArrayList<>();
        List<List<double[]>> residuals = new ArrayList<>();
        for (int segment = 0; segment < options.segmentsPerGroup(); segment++) {
            List<double[]> centred = new ArrayList<>();
            for (List<double[]> errors : sharingAMean(runs, inside, segment, options)) {
                double[] mean = meanOf(errors);
                means.add(mean);
                centred.addAll(residualsAbout(mean, errors));
            }
            if (centred.size() < FEWEST_SAMPLES_PER_SEGMENT) {
                throw tooFew("samples", inside);
            }
            residuals.add(centred);
        }
        List<List<double[]>> disturbances = stretches(runs, (run, t) -> disturbance(run, t, inside));
        if (disturbances.isEmpty()) {
            throw tooFew("consecutive steps with an input", inside);
        }
        List<List<double[]>> errors = stretches(
                runs,
                (run, t) -> Optional.of(run.get(t))
                        .filter(s -> s.insideBone() == inside)
                        .map(Calibration::error));
        var statistics = new Statistics(Samples.describe(errors), Samples.describe(disturbances));
        return new NoiseGroup(
                statistics.disturbance().range(),
                Box.around(means),
                ProxyFit.of(residuals),
                Optional.of(statistics),
                ProxyFit.ofEachAxis(residuals));
    }

    private static List<List<double[]>> sharingAMean(
            List<List<Sample>> runs, boolean inside, int segment, Options options) {
        List<List<double[]>> perRun = new ArrayList<>();
        for (List<Sample> run : runs) {
            List<double[]> errors = run.stream()
                    .filter(sample -> sample.insideBone() == inside)
                    .map(Calibration::error)
                    .toList();
            int from = errors.size() * segment / options.segmentsPerGroup();
            int to = errors.size() * (segment + 1) / options.segmentsPerGroup();
            if (from < to) {
                perRun.add(errors.subList(from, to));
            }
        }
        return options.means() == Means.PER_RUN || perRun.isEmpty()
                ? perRun
                : List.of(perRun.stream().flatMap(List::stream).toList());
    }

    /** Residuals about a fitted mean are too small by √((n − 1)/n), which matters in the short segments of one run. */
    private static List<double[]> residualsAbout(double[] mean, List<double[]> errors) {
        if (errors.size() < 2) {
            return List.of();
        }
        double widening = Math.sqrt(errors.size() / (errors.size() - 1.0));
        return errors.stream()
                .map(error ->
                        Arrays.stream(minus(error, mean)).map(e -> e * widening).toArray())
                .toList();
    }

    private static double[] error(Sample sample) {
        return minus(sample.measured().toArray(), sample.truth().toArray());
    }

    /** w = x⁺ − x − u. The step that meets the bone counts as inside it. */
    private static Optional<double[]> disturbance(List<Sample> run, int t, boolean inside) {
        Sample now = run.get(t);
        DrillState input = now.input();
        if (input == null || t + 1 == run.size()) {
            return Optional.empty();
        }
        Sample next = run.get(t + 1);
        return (now.insideBone() || next.insideBone()) == inside
                ? Optional.of(minus(minus(next.truth().toArray(), now.truth().toArray()), input.toArray()))
                : Optional.empty();
    }

    /** Returns the values that the runs have, split wherever a sample has none. */
    private static List<List<double[]>> stretches(
            List<List<Sample>> runs, BiFunction<List<Sample>, Integer, Optional<double[]>> valueAt) {
        List<List<double[]>> stretches = new ArrayList<>();
        for (List<Sample> run : runs) {
            boolean unbroken = false;
            for (int t = 0; t < run.size(); t++) {
                Optional<double[]> value = valueAt.apply(run, t);
                if (value.isPresent()) {
                    if (!unbroken) {
                        stretches.add(new ArrayList<>());
                    }
                    stretches.get(stretches.size() - 1).add(value.get());
                }
                unbroken = value.isPresent();
            }
        }
        return stretches;
    }

    private static void requireFinite(Sample sample) {
        DrillState input = sample.input();
        double[] all = input == null ? error(sample) : minus(error(sample), input.toArray());
        if (!Arrays.stream(all).allMatch(Double::isFinite)) {
            throw new BadInputException("a calibration sample is not a finite number; leave that sample out");
        }
    }

    private static BadInputException tooFew(String what, boolean inside) {
        return new BadInputException("too few " + what + (inside ? " inside" : " outside")
                + " bone to calibrate; record more runs, or longer ones");
    }
}
