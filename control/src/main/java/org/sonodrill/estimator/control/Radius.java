package org.sonodrill.estimator.control;

import java.util.function.DoubleUnaryOperator;

/** The radius, in sigmas, of the ellipsoid that holds an n-dimensional error with probability 1 − δ. */
final class Radius {
    private Radius() {}

    /** τ² = n + n·κ⁻¹(δ^(−2/n)), with κ(x) = eˣ/(1 + x). */
    static double subGaussian(int n, double delta) {
        return Math.sqrt(n + n * rootOfRising(x -> x - Math.log1p(x) + 2 * Math.log(delta) / n));
    }

    /** The quantile of χ, for even n, where Pr{χ² > 2h} = e⁻ʰ·Σ hᵏ/k! over k < n/2. */
    static double gaussian(int n, double delta) {
        if (n % 2 != 0) {
            throw new IllegalArgumentException("the dimension must be even, but is " + n);
        }
        return Math.sqrt(2
                * rootOfRising(h -> {
                    double sum = 0;
                    double term = 1;
                    for (int k = 1; k <= n / 2; k++) {
                        sum += term;
                        term *= h / k;
                    }
                    return h - Math.log(sum) + Math.log(delta);
                }));
    }

    private static double rootOfRising(DoubleUnaryOperator f) {
        double low = 0;
        double high = 1;
        while (f.applyAsDouble(high) < 0) {
            high *= 2;
        }
        for (int n = 0; n < 60; n++) {
            double middle = (low + high) / 2;
            if (f.applyAsDouble(middle) < 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }
}
