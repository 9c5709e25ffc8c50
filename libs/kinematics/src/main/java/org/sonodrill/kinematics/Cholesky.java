package org.sonodrill.kinematics;

/** Solves A x = b for a small symmetric positive definite A, without allocating. */
final class Cholesky {
    private final double[][] lower;

    Cholesky(int size) {
        lower = new double[size][size];
    }

    /** Reads only the lower triangle. */
    void factor(double[][] a) {
        for (int i = 0; i < lower.length; i++) {
            for (int j = 0; j <= i; j++) {
                double sum = a[i][j];
                for (int k = 0; k < j; k++) {
                    sum -= lower[i][k] * lower[j][k];
                }
                lower[i][j] = i == j ? Math.sqrt(sum) : sum / lower[j][j];
            }
        }
    }

    /** Replaces b with x. */
    void solve(double[] b) {
        for (int i = 0; i < lower.length; i++) {
            for (int k = 0; k < i; k++) {
                b[i] -= lower[i][k] * b[k];
            }
            b[i] /= lower[i][i];
        }
        for (int i = lower.length - 1; i >= 0; i--) {
            for (int k = i + 1; k < lower.length; k++) {
                b[i] -= lower[k][i] * b[k];
            }
            b[i] /= lower[i][i];
        }
    }
}
