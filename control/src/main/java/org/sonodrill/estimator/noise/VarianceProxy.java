package org.sonodrill.estimator.noise;

import static org.sonodrill.estimator.noise.Box.AXES;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/** The matrix Σ of a zero-mean sub-Gaussian state error e: E exp(λᵀe) ≤ exp(λᵀΣλ/2), in metres and radians. */
public final class VarianceProxy {
    private static final double ROUNDING = 1e-9;

    private final double[][] matrix;

    /** Takes a symmetric, positive semi-definite 5 × 5 matrix. */
    public VarianceProxy(double[][] matrix) {
        this.matrix = copy(matrix);
        if (matrix.length != AXES || Arrays.stream(matrix).anyMatch(row -> row.length != AXES)) {
            throw new IllegalArgumentException("a variance proxy needs five rows of five numbers");
        }
        if (!isSymmetricAndSemiDefinite(this.matrix)) {
            throw new IllegalArgumentException("a variance proxy must be symmetric and positive semi-definite");
        }
    }

    /** Returns diag(σ²). */
    public static VarianceProxy ofSigmas(double... sigma) {
        double[][] matrix = new double[sigma.length][sigma.length];
        for (int i = 0; i < sigma.length; i++) {
            matrix[i][i] = sigma[i] * sigma[i];
        }
        return new VarianceProxy(matrix);
    }

    public double[][] matrix() {
        return copy(matrix);
    }

    /** Returns √(aᵀΣa). */
    public double sigmaAlong(double[] a) {
        double sum = 0;
        for (int i = 0; i < AXES; i++) {
            for (int j = 0; j < AXES; j++) {
                sum += a[i] * matrix[i][j] * a[j];
            }
        }
        return Math.sqrt(Math.max(0, sum));
    }

    /** Tests the correlation matrix, so that the verdict does not depend on units. */
    private static boolean isSymmetricAndSemiDefinite(double[][] m) {
        var correlation = new DMatrixRMaj(AXES, AXES);
        for (int i = 0; i < AXES; i++) {
            for (int j = 0; j < AXES; j++) {
                double scale = Math.sqrt(m[i][i]) * Math.sqrt(m[j][j]);
                if (!(Math.abs(m[i][j] - m[j][i]) <= ROUNDING * scale) || (scale == 0 && m[i][j] != 0)) {
                    return false;
                }
                correlation.set(i, j, i == j ? 1 + ROUNDING : scale == 0 ? 0 : m[i][j] / scale);
            }
        }
        return new CholeskyDecompositionInner_DDRM().decompose(correlation);
    }

    private static double[][] copy(double[][] matrix) {
        return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof VarianceProxy proxy && Arrays.deepEquals(matrix, proxy.matrix);
    }

    @Override
    public int hashCode() {
        return Arrays.deepHashCode(matrix);
    }

    @Override
    public String toString() {
        return Arrays.deepToString(matrix);
    }
}
