package org.sonodrill.estimator.noise;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The noise in one stretch of an operation, for x⁺ = x + u + w and y = x + m + ε.
 *
 * @param disturbance W, which holds every w
 * @param bias M, which holds every m
 * @param proxy Σ_ε
 * @param statistics empty in a model that was not calibrated
 * @param axisSigmas a proxy for each axis alone, which one wild axis cannot widen; empty if there are none
 */
public record NoiseGroup(
        Box disturbance, Box bias, VarianceProxy proxy, Optional<Statistics> statistics, List<Double> axisSigmas) {
    public NoiseGroup {
        axisSigmas = List.copyOf(axisSigmas);
        if (!axisSigmas.isEmpty()
                && (axisSigmas.size() != Box.AXES || !axisSigmas.stream().allMatch(s -> s >= 0))) {
            throw new IllegalArgumentException("the axes need five sigmas of zero or more");
        }
    }

    public NoiseGroup(Box disturbance, Box bias, VarianceProxy proxy) {
        this(disturbance, bias, proxy, Optional.empty(), List.of());
    }

    /** Returns a sub-Gaussian sigma of aᵀε. Sigmas add under any dependence, so the axes' own give a second one. */
    public double sigmaAlong(double[] a) {
        double added = axisSigmas.isEmpty()
                ? Double.POSITIVE_INFINITY
                : IntStream.range(0, Box.AXES)
                        .mapToDouble(axis -> Math.abs(a[axis]) * axisSigmas.get(axis))
                        .sum();
        return Math.min(added, proxy.sigmaAlong(a));
    }
}
