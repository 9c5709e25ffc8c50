package org.sonodrill.estimator.corridor;

import org.apache.commons.numbers.gamma.Erfc;

/** Tails of standard normal variables, for Hunter's bound on a union: Pr{⋃ Eᵢ} ≤ Pr{E₀} + Σ Pr{Eᵢ and not its parent}. */
final class GaussianUnion {
    /** Beyond this many sigmas, a tail is under 10⁻¹⁵. */
    private static final double FAR = 8;

    private static final double STEP = 0.25;
    private static final double REACH = 6;

    /** With less correlation the parent explains too little to be worth subtracting. */
    private static final double MIN_CORRELATION = 0.3;

    /** From here on the closed form is close to the integral, and needs no sum. */
    private static final double CLOSE_CORRELATION = 0.98;

    private static final double MIN_CLOSE_SIGMAS = 0.2;

    private GaussianUnion() {}

    /** Returns Pr{Z > h}. */
    static double tail(double h) {
        return h > FAR ? 0 : Erfc.value(h / Math.sqrt(2)) / 2;
    }

    /** Returns at least Pr{Y > h and X ≤ k}, for X and Y of a given correlation. */
    static double beyondAlone(double h, double k, double correlation) {
        double own = tail(h);
        if (own < 1e-12 || correlation < MIN_CORRELATION) {
            return own;
        }
        // X = ρY + √(1 − ρ²)·Z, so given Z the event is h < Y ≤ (k − √(1 − ρ²)·Z) / ρ.
        double rho = Math.min(1, correlation);
        double rest = Math.sqrt(1 - rho * rho);
        if (rho > CLOSE_CORRELATION && h > MIN_CLOSE_SIGMAS) {
            return Math.min(own, underEnvelope(h, k / rho - h, rest / rho + 1e-9));
        }
        double sum = 0;
        for (int n = 0; n < 2 * REACH / STEP; n++) {
            double z = -REACH + (n + 0.5) * STEP;
            double end = (k - rest * z) / rho;
            if (end <= h) {
                break;
            }
            sum += (own - tail(end)) * StrictMath.exp(-z * z / 2);
        }
        // The midpoint rule errs by under 2 % at the integrand's kink.
        return Math.min(own, 1.02 * sum * STEP / Math.sqrt(2 * Math.PI));
    }

    /** Bounds Pr{h < Y ≤ h + L} for a Gaussian L, by the density's envelope φ(y) ≤ φ(h)·exp(−h·(y − h)). */
    private static double underEnvelope(double h, double mean, double sigma) {
        // E[(1 − exp(−hL))₊] = Φ(u) − exp(h²σ²/2 − hμ)·Φ(u − hσ), with u = μ/σ
        double u = mean / sigma;
        double beyond = tail(h * sigma - u);
        double share = tail(-u) - (beyond == 0 ? 0 : StrictMath.exp(h * h * sigma * sigma / 2 - h * mean) * beyond);
        return Math.max(0, share) * StrictMath.exp(-h * h / 2) / (h * Math.sqrt(2 * Math.PI));
    }
}
