package org.sonodrill.osqp;

import java.util.Arrays;

/** A matrix in compressed rows. Its pattern is fixed when it is made, and its values may change. */
public final class SparseMatrix {
    final int rows;
    final int columns;
    final int[] rowStart;
    final int[] column;
    final double[] value;

    /** Each entry's row. Rows are so short that one loop over all entries is much quicker than a loop for each. */
    private final int[] row;

    private SparseMatrix(int columns, int[] rowStart, int[] column, double[] value) {
        this.rows = rowStart.length - 1;
        this.columns = columns;
        this.rowStart = rowStart;
        this.column = column;
        this.value = value;
        row = new int[column.length];
        for (int i = 0; i < rows; i++) {
            Arrays.fill(row, rowStart[i], rowStart[i + 1], i);
        }
    }

    /** Returns zeros, with room in each row for the columns that it lists in rising order. */
    public static SparseMatrix withPattern(int columns, int[][] pattern) {
        int[] rowStart = new int[pattern.length + 1];
        for (int i = 0; i < pattern.length; i++) {
            int previous = -1;
            for (int j : pattern[i]) {
                if (j <= previous || j >= columns) {
                    throw new IllegalArgumentException("row " + i + " must list rising columns below " + columns);
                }
                previous = j;
            }
            rowStart[i + 1] = rowStart[i] + pattern[i].length;
        }
        int[] column = Arrays.stream(pattern).flatMapToInt(Arrays::stream).toArray();
        return new SparseMatrix(columns, rowStart, column, new double[column.length]);
    }

    /** Sets an entry of the pattern. */
    public void set(int i, int j, double entry) {
        int k = find(i, j);
        if (k < 0) {
            throw new IllegalArgumentException("(" + i + ", " + j + ") is not in the pattern");
        }
        value[k] = entry;
    }

    double get(int i, int j) {
        int k = find(i, j);
        return k < 0 ? 0 : value[k];
    }

    private int find(int i, int j) {
        return Arrays.binarySearch(column, rowStart[i], rowStart[i + 1], j);
    }

    SparseMatrix copy() {
        return new SparseMatrix(columns, rowStart, column, value.clone());
    }

    void copyValuesFrom(SparseMatrix other) {
        if (!Arrays.equals(rowStart, other.rowStart) || !Arrays.equals(column, other.column)) {
            throw new IllegalArgumentException("a matrix can be replaced only by one of the same pattern");
        }
        System.arraycopy(other.value, 0, value, 0, value.length);
    }

    /** product = M·x. */
    void times(double[] x, double[] product) {
        gather(x, column, product, row);
    }

    /** product = Mᵀ·y. */
    void transposeTimes(double[] y, double[] product) {
        gather(y, row, product, column);
    }

    private void gather(double[] factor, int[] from, double[] product, int[] to) {
        Arrays.fill(product, 0);
        for (int k = 0; k < value.length; k++) {
            product[to[k]] += value[k] * factor[from[k]];
        }
    }

    /** M ← diag(left)·M·diag(right). */
    void scale(double[] left, double[] right) {
        for (int k = 0; k < value.length; k++) {
            value[k] *= left[row[k]] * right[column[k]];
        }
    }
}
