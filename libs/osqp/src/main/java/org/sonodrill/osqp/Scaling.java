package org.sonodrill.osqp;

import java.util.Arrays;

/** Ruiz equilibration of the KKT matrix: P̄ = c·DPD, q̄ = c·Dq, Ā = EAD, l̄ = El, ū = Eu. */
final class Scaling {
    private static final int PASSES = 10;
    private static final double SMALLEST_NORM = 1e-4;
    private static final double LARGEST_NORM = 1e4;

    final Programme scaled;
    final double[] d;
    final double[] e;
    double c = 1;

    private final Programme original;
    private final double[] columnStep;
    private final double[] rowStep;

    Scaling(Programme original) {
        this.original = original;
        scaled = new Programme(original.p, original.a);
        d = new double[original.variables];
        e = new double[original.rows];
        columnStep = new double[original.variables];
        rowStep = new double[original.rows];
    }

    /** Chooses D, E and c afresh, and scales the matrices. */
    void equilibrate() {
        scaled.p.copyValuesFrom(original.p);
        scaled.a.copyValuesFrom(original.a);
        Arrays.fill(d, 1);
        Arrays.fill(e, 1);
        for (int pass = 0; pass < PASSES; pass++) {
            Arrays.fill(columnStep, 0);
            raiseToColumnNorms(scaled.p, columnStep);
            raiseToColumnNorms(scaled.a, columnStep);
            for (int j = 0; j < d.length; j++) {
                columnStep[j] = 1 / Math.sqrt(limited(columnStep[j]));
                d[j] *= columnStep[j];
            }
            for (int i = 0; i < e.length; i++) {
                rowStep[i] = 1 / Math.sqrt(limited(rowNorm(scaled.a, i)));
                e[i] *= rowStep[i];
            }
            scaled.p.scale(columnStep, columnStep);
            scaled.a.scale(rowStep, columnStep);
        }
        scaleCost();
    }

    private void scaleCost() {
        double meanOfP = 0;
        double largestOfQ = 0;
        for (int j = 0; j < d.length; j++) {
            meanOfP += rowNorm(scaled.p, j) / d.length;
            largestOfQ = Math.max(largestOfQ, Math.abs(d[j] * original.q[j]));
        }
        c = 1 / limited(Math.max(meanOfP, largestOfQ));
        for (int k = 0; k < scaled.p.value.length; k++) {
            scaled.p.value[k] *= c;
        }
    }

    void scaleVectors() {
        for (int j = 0; j < d.length; j++) {
            scaled.q[j] = c * d[j] * original.q[j];
        }
        for (int i = 0; i < e.length; i++) {
            scaled.lower[i] = e[i] * original.lower[i];
            scaled.upper[i] = e[i] * original.upper[i];
        }
    }

    private static void raiseToColumnNorms(SparseMatrix m, double[] norms) {
        for (int k = 0; k < m.value.length; k++) {
            norms[m.column[k]] = Math.max(norms[m.column[k]], Math.abs(m.value[k]));
        }
    }

    private static double rowNorm(SparseMatrix m, int i) {
        double norm = 0;
        for (int k = m.rowStart[i]; k < m.rowStart[i + 1]; k++) {
            norm = Math.max(norm, Math.abs(m.value[k]));
        }
        return norm;
    }

    /** An empty row or column is left alone. */
    private static double limited(double norm) {
        return norm == 0 ? 1 : Math.max(SMALLEST_NORM, Math.min(norm, LARGEST_NORM));
    }
}
