package org.sonodrill.estimator.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.noise.Calibration.Means;
import org.sonodrill.estimator.noise.Calibration.Options;
import org.sonodrill.estimator.noise.Calibration.Sample;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.testkit.SharedData;

class CalibrationTest {
    private static final double[] ALONG_X = {1, 0, 0, 0, 0};
    private static final int STEPS = 400;

    /** Returns a run that feeds 1 mm a step, is in bone for its second half, and has noise along x alone. */
    static List<Sample> run(IntToDoubleFunction errorMetres, IntToDoubleFunction disturbanceMetres) {
        List<Sample> run = new ArrayList<>();
        double x = 0;
        for (int t = 0; t < STEPS; t++) {
            run.add(new Sample(alongX(x), alongX(x + errorMetres.applyAsDouble(t)), alongX(0.001), t >= STEPS / 2));
            x += 0.001 + disturbanceMetres.applyAsDouble(t);
        }
        return run;
    }

    private static DrillState alongX(double metres) {
        return DrillState.of(new double[] {metres, 0, 0, 0, 0});
    }

    @Test
    void separatesEachGroupsDriftingMeanFromItsScatter() {
        var random = new Random(1);
        // The mean rises by 0.1 mm in each of the eight segments.
        IntToDoubleFunction error =
                t -> 1e-4 * Math.floor(t / 50.0) + (t < 200 ? 1e-4 : 2e-4) * random.nextDouble(-1, 1);

        NoiseModel model = Calibration.estimate(
                IntStream.range(0, 20).mapToObj(n -> run(error, t -> 0)).toList());

        assertEquals(1.5e-4, model.outside().bias().centre()[0], 1e-5);
        assertEquals(5.5e-4, model.inside().bias().centre()[0], 1e-5);
        assertEquals(1.5e-4, model.inside().bias().halfWidth()[0], 1e-5);
        assertEquals(1e-4 / Math.sqrt(3), model.outside().proxy().sigmaAlong(ALONG_X), 3e-6);
        assertEquals(2e-4 / Math.sqrt(3), model.inside().proxy().sigmaAlong(ALONG_X), 6e-6);
        assertEquals(4000, model.inside().statistics().orElseThrow().error().samples());
    }

    @Test
    void theDisturbanceSetHoldsEverySampleAndTheStepThatMeetsBoneCountsAsInside() {
        NoiseModel model = Calibration.estimate(List.of(run(t -> 0, t -> t == 7 ? 2e-4 : t == 199 ? -5e-4 : 0)));

        double[] backwards = {-1, 0, 0, 0, 0};
        assertEquals(2e-4, model.outside().disturbance().support(ALONG_X), 1e-12);
        assertEquals(0, model.outside().disturbance().support(backwards), 1e-12);
        assertEquals(5e-4, model.inside().disturbance().support(backwards), 1e-12);
    }

    @Test
    void aGapInARunIsNotTakenForADisturbance() {
        List<Sample> run = run(t -> 0, t -> t == 7 ? 0.01 : 0);
        run.set(7, new Sample(run.get(7).truth(), run.get(7).measured(), null, false));

        assertEquals(
                0, Calibration.estimate(List.of(run)).outside().disturbance().support(ALONG_X), 1e-12);
    }

    @Test
    void aPatientsOffsetIsBiasWithMeansForEachRunAndScatterWithPooledMeans() {
        List<List<Sample>> runs = List.of(run(t -> 5e-4, t -> 0), run(t -> -5e-4, t -> 0));

        NoiseGroup perRun =
                Calibration.estimate(runs, Options.of(Means.PER_RUN)).inside();
        NoiseGroup pooled = Calibration.estimate(runs).inside();

        assertEquals(5e-4, perRun.bias().support(ALONG_X), 1e-9);
        assertEquals(0, perRun.proxy().sigmaAlong(ALONG_X), 1e-8);
        assertEquals(0, pooled.bias().support(ALONG_X), 1e-9);
        assertEquals(5e-4, pooled.proxy().sigmaAlong(ALONG_X), 1e-5);
    }

    @Test
    void measuresTheCorrelationBetweenSteps() {
        var random = new Random(2);
        double[] state = {0};
        IntToDoubleFunction sluggish = t -> {
            state[0] = 0.8 * state[0] + 1e-4 * random.nextGaussian();
            return state[0];
        };

        Statistics seen = Calibration.estimate(IntStream.range(0, 10)
                        .mapToObj(n -> run(sluggish, t -> random.nextDouble(-1e-4, 1e-4)))
                        .toList())
                .inside()
                .statistics()
                .orElseThrow();

        assertEquals(0.8, seen.error().stepCorrelation().get(0), 0.04);
        assertEquals(0, seen.disturbance().stepCorrelation().get(0), 0.07);
        assertEquals(0, seen.error().stepCorrelation().get(1), 0.0);
    }

    @Test
    void refusesTooFewSamplesAndSamplesThatAreNotNumbers() {
        List<Sample> neverInBone = run(t -> 0, t -> 0).subList(0, 200);
        List<Sample> broken = run(t -> t == 3 ? Double.NaN : 0, t -> 0);

        assertTrue(refusalOf(List.of(neverInBone)).startsWith("too few samples inside bone"));
        assertTrue(refusalOf(List.of()).startsWith("too few samples outside bone"));
        assertTrue(refusalOf(List.of(broken)).contains("not a finite number"));
    }

    @Test
    void describesTheAuthorsLogAsItsPublishedFiguresDo() throws IOException {
        NoiseModel model = Calibration.estimate(authorsRuns());

        Statistics.Series outside = model.outside().statistics().orElseThrow().error();
        Statistics.Series inside = model.inside().statistics().orElseThrow().error();
        assertEquals(20 * 239, outside.samples() + inside.samples());
        for (NoiseGroup group : List.of(model.outside(), model.inside())) {
            assertEquals(1.72e-3, group.bias().centre()[0], 0.3e-3);
            assertEquals(20.47e-3, group.bias().centre()[4], 5e-3);
            assertTrue(group.statistics().orElseThrow().error().stepCorrelation().stream()
                    .allMatch(r -> r > 0.5));
        }
    }

    @Test
    void aModelFromHalfOfTheAuthorsRunsBoundsTheOtherHalf() throws IOException {
        List<List<Sample>> runs = authorsRuns();
        NoiseModel model = Calibration.estimate(runs.subList(0, 10));
        // A risk of 0.01, shared by ten half-spaces.
        double sigmas = Math.sqrt(2 * Math.log(1000));

        List<Sample> fresh = runs.stream().skip(10).flatMap(List::stream).toList();
        long contained = fresh.stream()
                .filter(sample -> IntStream.range(0, 5).allMatch(axis -> {
                    NoiseGroup group = sample.insideBone() ? model.inside() : model.outside();
                    double error =
                            sample.measured().toArray()[axis] - sample.truth().toArray()[axis];
                    return Math.abs(error - group.bias().centre()[axis])
                            <= group.bias().halfWidth()[axis]
                                    + sigmas * Math.sqrt(group.proxy().matrix()[axis][axis]);
                }))
                .count();

        assertTrue(contained >= 0.99 * fresh.size(), contained + " of " + fresh.size());
    }

    /** The log has no inputs and does not say where bone begins: take its steady feed, and its last 40 mm. */
    private static List<List<Sample>> authorsRuns() throws IOException {
        List<String> lines = Files.readAllLines(SharedData.path("data/errors/ultrasound_registration_runs.csv"));
        List<List<Sample>> runs = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            double[] cells = Arrays.stream(line.split(",", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            if (cells[1] == 0) {
                runs.add(new ArrayList<>());
            }
            DrillState truth = DrillState.of(Arrays.copyOfRange(cells, 2, 7));
            DrillState measured = DrillState.of(Arrays.copyOfRange(cells, 7, 12));
            runs.get(runs.size() - 1)
                    .add(new Sample(truth, measured, alongX(0.0005), truth.tip().x() > 0.08));
        }
        return runs;
    }

    private static String refusalOf(List<List<Sample>> runs) {
        return assertThrows(BadInputException.class, () -> Calibration.estimate(runs))
                .getMessage();
    }
}
