package org.sonodrill.estimator.noise;

import java.util.Optional;

/**
 * The noise in one stretch of an operation, for x⁺ = x + u + w and y = x + m + ε.
 *
 * @param disturbance W, which holds every w
 * @param bias M, which holds every m
 * @param proxy Σ_ε
 * @param statistics empty in a model that was not calibrated
 */
public record NoiseGroup(Box disturbance, Box bias, VarianceProxy proxy, Optional<Statistics> statistics) {
    public NoiseGroup(Box disturbance, Box bias, VarianceProxy proxy) {
        this(disturbance, bias, proxy, Optional.empty());
    }
}
