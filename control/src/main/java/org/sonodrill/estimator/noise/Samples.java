package org.sonodrill.estimator.noise;

import static org.sonodrill.estimator.noise.Box.AXES;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Plain statistics of five-axis samples. */
final class Samples {
    private Samples() {}

    static double[] meanOf(List<double[]> samples) {
        double[] mean = new double[AXES];
        Arrays.setAll(mean, i -> samples.stream().mapToDouble(e -> e[i]).sum() / samples.size());
        return mean;
    }

    static double[] minus(double[] a, double[] b) {
        double[] difference = new double[AXES];
        Arrays.setAll(difference, i -> a[i] - b[i]);
        return difference;
    }

    /** Describes stretches of consecutive samples, of which there is at least one. */
    static Statistics.Series describe(List<List<double[]>> stretches) {
        List<double[]> all = stretches.stream().flatMap(List::stream).toList();
        double[] mean = meanOf(all);
        List<double[]> centred = all.stream().map(e -> minus(e, mean)).toList();
        return new Statistics.Series(
                all.size(),
                Box.around(all),
                new VarianceProxy(ProxyFit.covarianceOf(centred).get2DData()),
                ProxyFit.of(List.of(centred)),
                IntStream.range(0, AXES)
                        .mapToObj(axis -> stepCorrelation(stretches, axis, mean[axis]))
                        .toList());
    }

    private static double stepCorrelation(List<List<double[]>> stretches, int axis, double mean) {
        double product = 0;
        double squares = 0;
        int pairs = 0;
        for (List<double[]> stretch : stretches) {
            for (int t = 1; t < stretch.size(); t++) {
                double before = stretch.get(t - 1)[axis] - mean;
                double after = stretch.get(t)[axis] - mean;
                product += before * after;
                squares += (before * before + after * after) / 2;
                pairs++;
            }
        }
        return squares <= pairs * ProxyFit.VARIANCE_FLOOR ? 0 : Math.max(-1, Math.min(product / squares, 1));
    }
}
