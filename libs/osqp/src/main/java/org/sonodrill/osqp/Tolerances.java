package org.sonodrill.osqp;

/**
 * When a solve ends. A residual is small enough at absolute + relative·(its largest term), in the caller's units.
 *
 * @param infeasibility how far a certificate of unit size may miss its conditions
 */
public record Tolerances(double absolute, double relative, double infeasibility, int iterations) {
    public Tolerances {
        if (!(absolute >= 0 && relative >= 0 && absolute + relative > 0 && infeasibility > 0 && iterations > 0)) {
            throw new IllegalArgumentException("tolerances and the iteration limit must be positive");
        }
    }
}
