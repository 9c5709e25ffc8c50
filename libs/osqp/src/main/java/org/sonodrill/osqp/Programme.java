package org.sonodrill.osqp;

import java.util.Arrays;

/** The data of: minimise ½xᵀPx + qᵀx subject to l ≤ Ax ≤ u. */
final class Programme {
    final SparseMatrix p;
    final SparseMatrix a;
    final double[] q;
    final double[] lower;
    final double[] upper;
    final int variables;
    final int rows;

    /** Copies the matrices. It starts with q = 0 and no bounds. */
    Programme(SparseMatrix p, SparseMatrix a) {
        this.p = p.copy();
        this.a = a.copy();
        variables = a.columns;
        rows = a.rows;
        q = new double[variables];
        lower = new double[rows];
        upper = new double[rows];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
    }
}
