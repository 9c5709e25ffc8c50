package org.sonodrill.osqp;

import java.util.Arrays;

/** A copy of a matrix by columns. Constraints have many short rows and few columns, so products are quicker this way. */
final class Columns {
    private final SparseMatrix matrix;
    private final int[] columnStart;
    private final int[] row;
    private final double[] value;

    /** Where each entry stands in the matrix. */
    private final int[] source;

    /** It holds zeros until it is refreshed. */
    Columns(SparseMatrix matrix) {
        this.matrix = matrix;
        columnStart = new int[matrix.columns + 1];
        for (int j : matrix.column) {
            columnStart[j + 1]++;
        }
        Arrays.parallelPrefix(columnStart, Integer::sum);
        value = new double[matrix.value.length];
        row = new int[value.length];
        source = new int[value.length];
        int[] next = columnStart.clone();
        for (int i = 0; i < matrix.rows; i++) {
            for (int k = matrix.rowStart[i]; k < matrix.rowStart[i + 1]; k++) {
                int at = next[matrix.column[k]]++;
                row[at] = i;
                source[at] = k;
            }
        }
    }

    void refresh() {
        for (int k = 0; k < value.length; k++) {
            value[k] = matrix.value[source[k]];
        }
    }

    /** product = M·x. */
    void times(double[] x, double[] product) {
        Arrays.fill(product, 0);
        for (int j = 0; j < x.length; j++) {
            double factor = x[j];
            for (int k = columnStart[j], end = columnStart[j + 1]; k < end; k++) {
                product[row[k]] += value[k] * factor;
            }
        }
    }

    /** product = Mᵀ·y. */
    void transposeTimes(double[] y, double[] product) {
        for (int j = 0; j < product.length; j++) {
            // With one sum, each addition would wait for the last.
            double even = 0;
            double odd = 0;
            int k = columnStart[j];
            int end = columnStart[j + 1];
            for (; k < end - 1; k += 2) {
                even += value[k] * y[row[k]];
                odd += value[k + 1] * y[row[k + 1]];
            }
            product[j] = even + odd + (k < end ? value[k] * y[row[k]] : 0);
        }
    }
}
