package org.sonodrill.estimator.noise;

/**
 * The noise of one stretch of an operation, for x⁺ = x + u + w and y = x + m + ε.
 *
 * @param disturbance W, which holds every w
 * @param bias M, which holds every m
 * @param proxy Σ_ε
 */
public record NoiseGroup(Box disturbance, Box bias, VarianceProxy proxy) {}
