package org.sonodrill.operation.bench;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;

/**
 * The uncertainty of a calibrated vector or number, in SI units.
 *
 * @param rms that of a Gaussian error which is as wide in every direction as this one is in its worst
 * @param bound on the error's length. Each has a risk of 0.38 %, so that a bench's thirteen hold together with 95 %
 */
public record Doubt(double rms, double bound) {
    /** The standard normal's quantile for 0.38 %. */
    private static final double SIGMAS = 2.67;

    /** Of the parameters from one index on. */
    static Doubt of(DMatrixRMaj covariance, int from, int size) {
        DMatrixRMaj block = CommonOps_DDRM.extract(covariance, from, from + size, from, from + size);
        double trace = CommonOps_DDRM.trace(block);
        // |e|² is nearly a scaled χ² with h degrees of freedom (Satterthwaite), whose cube root is nearly Gaussian.
        double h = Math.pow(trace / NormOps_DDRM.normF(block), 2);
        double quantile = trace * Math.pow(1 - 2 / (9 * h) + SIGMAS * Math.sqrt(2 / (9 * h)), 3);
        return new Doubt(Math.sqrt(size * NormOps_DDRM.normP2(block)), Math.sqrt(quantile));
    }

    /** Of an error with the same sigma on each of its axes. */
    static Doubt ofSigma(double sigma, int axes) {
        DMatrixRMaj covariance = CommonOps_DDRM.identity(axes);
        CommonOps_DDRM.scale(sigma * sigma, covariance);
        return of(covariance, 0, axes);
    }
}
