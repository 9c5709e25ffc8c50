package org.sonodrill.study.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.sonodrill.estimator.noise.Calibration;
import org.sonodrill.estimator.noise.Calibration.Sample;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.PeakFit;
import org.sonodrill.estimator.noise.Statistics;
import org.sonodrill.files.BadInputException;

/** A noise model, with what its user should know about the data behind it. */
public record NoiseEstimate(NoiseModel model, List<String> warnings) {
    /** With fewer, the next run is likelier than 1 in 20 to be the worst yet. */
    private static final int ENOUGH_RUNS = 20;

    /** A bound of 99 % has then been put to the test about three times. */
    private static final int ENOUGH_INDEPENDENT_SAMPLES = 300;

    private static final double STRONG_CORRELATION = 0.5;

    public NoiseEstimate {
        warnings = List.copyOf(warnings);
    }

    /**
     * Calibrates on a log.
     *
     * @param source says where the log comes from
     * @param perception names the detector that made it, or is empty
     */
    public static NoiseEstimate of(ErrorLog log, Calibration.Means means, String source, String perception) {
        Calibration.Options options = Calibration.Options.of(means);
        List<List<Sample>> runs = new ArrayList<>(log.runs());
        List<String> warnings = new ArrayList<>();
        if (!log.knowsBone()) {
            // One group, with all the segments, stands for both.
            log.runs().forEach(run -> runs.add(asInsideBone(run)));
            options = new Calibration.Options(means, 2 * options.segmentsPerGroup(), options.prior());
            warnings.add("the log has no column inside_bone, so one estimate serves outside and inside bone.");
        }
        if (!log.knowsInputs()) {
            warnings.add("the log has no input columns, so the disturbance is each step less its run's mean step.");
        }
        NoiseModel fitted;
        try {
            fitted = Calibration.estimate(runs, options);
        } catch (BadInputException e) {
            throw new BadInputException(source + ": " + e.getMessage(), e);
        }
        String provenance = String.format(
                Locale.ROOT,
                "%s: %d runs, %d samples, %s means",
                source,
                log.runs().size(),
                log.sampleCount(),
                means == Calibration.Means.POOLED ? "pooled" : "per-run");
        var model = new NoiseModel(
                fitted.outside(), fitted.inside(), fitted.prior(), provenance, perception, PeakFit.of(log.courses()));
        judge(model, log.runs().size(), warnings);
        return new NoiseEstimate(model, warnings);
    }

    private static void judge(NoiseModel model, int runs, List<String> warnings) {
        List<Statistics.Series> errors = List.of(errorsOf(model.outside()), errorsOf(model.inside()));
        double correlation =
                errors.stream().mapToDouble(NoiseEstimate::correlation).max().orElseThrow();
        // n(1 − ρ)/(1 + ρ), but no fewer than one a run
        double independent = Math.max(
                runs,
                errors.stream()
                        .mapToDouble(e -> e.samples() * (1 - correlation(e)) / (1 + correlation(e)))
                        .min()
                        .orElseThrow());
        if (runs < ENOUGH_RUNS || independent < ENOUGH_INDEPENDENT_SAMPLES) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "too few data for a bound of 99 %%: %d runs, worth about %.0f independent samples. Record at "
                            + "least %d runs and %d such samples, and test the model on fresh data with --check.",
                    runs,
                    independent,
                    ENOUGH_RUNS,
                    ENOUGH_INDEPENDENT_SAMPLES));
        }
        if (correlation > STRONG_CORRELATION) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "the errors of consecutive steps correlate by up to %.2f, and the paper's controller takes them "
                            + "to be independent.",
                    correlation));
        }
    }

    private static double correlation(Statistics.Series series) {
        return Math.max(
                0, series.stepCorrelation().stream().max(Double::compare).orElseThrow());
    }

    private static Statistics.Series errorsOf(NoiseGroup group) {
        return group.statistics().orElseThrow().error();
    }

    private static List<Sample> asInsideBone(List<Sample> run) {
        return run.stream()
                .map(sample -> new Sample(sample.truth(), sample.measured(), sample.input(), true))
                .toList();
    }
}
