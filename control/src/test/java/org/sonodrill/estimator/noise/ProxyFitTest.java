package org.sonodrill.estimator.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProxyFitTest {
    private static final double[] ALONG_X = {1, 0, 0, 0, 0};

    @Test
    void findsTheKnownProxyOfARareJump() {
        for (int oneIn : new int[] {2, 10, 200}) {
            double p = 1.0 / oneIn;
            List<double[]> samples = IntStream.range(0, 1000)
                    .mapToObj(n -> new double[] {(n % oneIn == 0 ? 1 : 0) - p, 0, 0, 0, 0})
                    .toList();

            // Kearns and Saul's bound for a Bernoulli variable, which is exact.
            double expected = oneIn == 2 ? 0.25 : (1 - 2 * p) / (2 * Math.log((1 - p) / p));
            assertEquals(expected, ProxyFit.of(List.of(samples)).matrix()[0][0], 1e-4 * expected);
        }
    }

    @Test
    void boundsTheSamplesMomentGeneratingFunctionInEveryDirection() {
        var random = new Random(1);
        List<double[]> samples = skewedAndCoupled(random);
        VarianceProxy proxy = ProxyFit.of(List.of(samples));

        double tightest = 0;
        for (int n = 0; n < 3000; n++) {
            double[] lambda = IntStream.range(0, 5)
                    .mapToDouble(i -> random.nextGaussian())
                    .toArray();
            double size = random.nextDouble(0.1, 10);
            double factor = size / proxy.sigmaAlong(lambda);
            double mean = samples.stream()
                    .mapToDouble(e -> Math.exp(factor * dot(lambda, e)))
                    .average()
                    .orElseThrow();
            tightest = Math.max(tightest, Math.log(mean) / (size * size / 2));
        }
        assertTrue(tightest <= 1 + 1e-4 && tightest > 0.8, "ratio " + tightest);
    }

    @Test
    void doesNotDependOnTheUnitsOfAnAxis() {
        List<double[]> samples = skewedAndCoupled(new Random(2));
        List<double[]> rescaled = samples.stream()
                .map(e -> new double[] {e[0], e[1] / 1000, e[2], e[3] * 57, e[4]})
                .toList();

        double sigma = ProxyFit.of(List.of(samples)).sigmaAlong(ALONG_X);

        assertEquals(sigma, ProxyFit.of(List.of(rescaled)).sigmaAlong(ALONG_X), 1e-5 * sigma);
    }

    @Test
    void servesTheNoisiestSegment() {
        VarianceProxy proxy = ProxyFit.of(List.of(plusAndMinus(1), plusAndMinus(3), plusAndMinus(1)));

        assertEquals(3, proxy.sigmaAlong(ALONG_X), 0.02);
    }

    private static List<double[]> plusAndMinus(double size) {
        return List.of(new double[] {size, 0, 0, 0, 0}, new double[] {-size, 0, 0, 0, 0});
    }

    private static List<double[]> skewedAndCoupled(Random random) {
        List<double[]> samples = IntStream.range(0, 400)
                .mapToObj(n -> {
                    double shared = random.nextExponential();
                    return Arrays.stream(new double[] {1, 0.5, 0, -0.3, 0})
                            .map(weight -> weight * shared + 0.5 * random.nextGaussian())
                            .toArray();
                })
                .toList();
        double[] mean = Samples.meanOf(samples);
        return samples.stream().map(e -> Samples.minus(e, mean)).toList();
    }

    private static double dot(double[] a, double[] b) {
        return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4];
    }
}
