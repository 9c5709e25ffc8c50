package org.sonodrill.estimator.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

class PeakFitTest {
    private static final DrillState STILL = new DrillState(Vec3.ZERO, 0, 0);

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.9, 0.99, 1})
    void boundsWholeOperationsHoweverStronglyTheirStepsCorrelate(double correlation) {
        var random = new SplittableRandom(7);
        OperationNoise noise = PeakFit.of(courses(60, correlation, random)).orElseThrow();
        double risk = 0.05;
        double bound = noise.trueDeviation().bound(Gauge.AHEAD, risk / 30)
                - noise.biasMRad().get(0);

        long broken = IntStream.range(0, 1000)
                .filter(n -> errors(1200, correlation, random).stream().anyMatch(error -> -error > bound))
                .count();

        assertTrue(broken <= 1000 * risk, broken + " of 1000");
        assertTrue(bound < 0.001 + 6 * 0.0002, "the bound is needlessly wide: " + bound);
    }

    @Test
    void findsTheBias() {
        OperationNoise noise =
                PeakFit.of(courses(60, 0.5, new SplittableRandom(1))).orElseThrow();

        assertEquals(-0.001, noise.biasMRad().get(0), 2e-5);
        assertEquals(
                noise.trueDeviation().meanM().get(Gauge.AHEAD),
                noise.trueDeviation().meanM().get(Gauge.BEHIND),
                5e-5);
    }

    @Test
    void aFewRunsGiveNoPeaks() {
        assertTrue(PeakFit.of(courses(4, 0, new SplittableRandom(1))).isEmpty());
    }

    @Test
    void aRareHighPeakWidensSigmaButARareLowOneDoesNot() {
        // 1 with probability p = 0.01: the best proxy is (1 − 2p) / (2 ln((1 − p)/p)), by Kearns and Saul.
        double[] high =
                IntStream.range(0, 100).mapToDouble(n -> n == 0 ? 0.99 : -0.01).toArray();
        double[] low = IntStream.range(0, 100).mapToDouble(n -> -high[n]).toArray();

        assertEquals(Math.sqrt(0.98 / (2 * Math.log(99))), ProxyFit.upperSigma(high), 1e-3);
        assertEquals(Math.sqrt(0.0099), ProxyFit.upperSigma(low), 1e-9);
    }

    /** The drill is steered by a measurement that reads 1 mm too shallow, give or take 0.2 mm. */
    private static List<Course> courses(int count, double correlation, SplittableRandom random) {
        return IntStream.range(0, count)
                .mapToObj(n -> new Course(
                        0.1,
                        0.085,
                        0.002,
                        errors(120, correlation, random).stream()
                                .map(error -> new Course.Frame(
                                        0.02, STILL, STILL, List.of(new DrillState(Vec3.X.times(-error), 0, 0))))
                                .toList()))
                .toList();
    }

    private static List<Double> errors(int steps, double correlation, SplittableRandom random) {
        List<Double> errors = new ArrayList<>();
        double error = random.nextGaussian();
        for (int n = 0; n < steps; n++) {
            error = correlation * error + Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
            errors.add(0.0002 * error - 0.001);
        }
        return errors;
    }
}
