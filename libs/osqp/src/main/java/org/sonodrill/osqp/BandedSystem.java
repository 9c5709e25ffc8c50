package org.sonodrill.osqp;

import java.util.Arrays;

/** The Cholesky factor of P + σI + Aᵀ·diag(ρ)·A. For n variables and a half-bandwidth b it costs n·b². */
final class BandedSystem {
    private final int size;
    private final int band;

    /** The lower band, row by row. The diagonal of the factor is stored inverted. */
    private final double[] factor;

    // The same as L·D·Lᵀ: D⁻¹, and what is not zero below L's unit diagonal, row by row.
    private final double[] inversePivot;
    private final double[] entry;
    private final int[] entryRow;
    private final int[] entryColumn;
    private int entries;

    BandedSystem(SparseMatrix p, SparseMatrix a) {
        size = p.rows;
        int widest = 0;
        for (int i = 0; i < size; i++) {
            for (int k = p.rowStart[i]; k < p.rowStart[i + 1]; k++) {
                widest = Math.max(widest, i - p.column[k]);
            }
        }
        for (int i = 0; i < a.rows; i++) {
            if (a.rowStart[i] < a.rowStart[i + 1]) {
                widest = Math.max(widest, a.column[a.rowStart[i + 1] - 1] - a.column[a.rowStart[i]]);
            }
        }
        band = widest;
        factor = new double[size * (band + 1)];
        inversePivot = new double[size];
        entry = new double[size * band];
        entryRow = new int[entry.length];
        entryColumn = new int[entry.length];
    }

    /** Returns false if the matrix is not positive definite. */
    boolean factorise(SparseMatrix p, double sigma, SparseMatrix a, double[] rho) {
        assemble(p, sigma, a, rho);
        for (int i = 0; i < size; i++) {
            int first = Math.max(0, i - band);
            for (int j = first; j <= i; j++) {
                double sum = factor[at(i, j)];
                for (int k = first; k < j; k++) {
                    sum -= factor[at(i, k)] * factor[at(j, k)];
                }
                if (j < i) {
                    factor[at(i, j)] = sum * factor[at(j, j)];
                } else if (sum > 0) {
                    factor[at(i, i)] = 1 / Math.sqrt(sum);
                } else {
                    return false;
                }
            }
        }
        listEntries();
        return true;
    }

    private void listEntries() {
        entries = 0;
        for (int i = 0; i < size; i++) {
            inversePivot[i] = factor[at(i, i)] * factor[at(i, i)];
            for (int j = Math.max(0, i - band); j < i; j++) {
                if (factor[at(i, j)] != 0) {
                    entryRow[entries] = i;
                    entryColumn[entries] = j;
                    entry[entries++] = factor[at(i, j)] * factor[at(j, j)];
                }
            }
        }
    }

    private void assemble(SparseMatrix p, double sigma, SparseMatrix a, double[] rho) {
        Arrays.fill(factor, 0);
        for (int i = 0; i < size; i++) {
            factor[at(i, i)] = sigma;
            for (int k = p.rowStart[i]; k < p.rowStart[i + 1] && p.column[k] <= i; k++) {
                factor[at(i, p.column[k])] += p.value[k];
            }
        }
        for (int row = 0; row < a.rows; row++) {
            for (int k = a.rowStart[row]; k < a.rowStart[row + 1]; k++) {
                for (int l = a.rowStart[row]; l <= k; l++) {
                    factor[at(a.column[k], a.column[l])] += rho[row] * a.value[k] * a.value[l];
                }
            }
        }
    }

    /** Replaces the right-hand side by the solution. */
    void solve(double[] b) {
        for (int n = 0; n < entries; n++) {
            b[entryRow[n]] -= entry[n] * b[entryColumn[n]];
        }
        for (int i = 0; i < size; i++) {
            b[i] *= inversePivot[i];
        }
        for (int n = entries - 1; n >= 0; n--) {
            b[entryColumn[n]] -= entry[n] * b[entryRow[n]];
        }
    }

    private int at(int i, int j) {
        return (i + 1) * band + j;
    }
}
