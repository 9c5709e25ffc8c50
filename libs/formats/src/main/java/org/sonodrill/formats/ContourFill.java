package org.sonodrill.formats;

import java.util.BitSet;
import java.util.List;

/**
 * Finds the pixels whose centres lie inside an odd number of outlines, so that one within another is a hole, or on an
 * outline. Some programs draw around a mask and others through the centres of its outer pixels; both get it back.
 */
final class ContourFill {
    /** In pixels; enough for coordinates that were rounded when written. */
    private static final double ON_EDGE = 0.02;

    /** The corners of a closed outline, as fractional columns and rows. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Outline(double[] x, double[] y) {}

    private final int columns;
    private final int rows;

    /** The pixels at which a row passes from outside to inside, or back. Each row has one place more than pixels. */
    private final BitSet crossings = new BitSet();

    private final BitSet filled = new BitSet();

    private ContourFill(int columns, int rows) {
        this.columns = columns;
        this.rows = rows;
    }

    /** Returns a bit for each pixel, row by row. */
    static BitSet of(List<Outline> outlines, int columns, int rows) {
        var fill = new ContourFill(columns, rows);
        for (Outline outline : outlines) {
            double[] x = outline.x();
            double[] y = outline.y();
            for (int n = 0, before = x.length - 1; n < x.length; before = n++) {
                fill.edge(snapped(x[before]), snapped(y[before]), snapped(x[n]), snapped(y[n]));
            }
        }
        // Each row has an even number of crossings.
        for (int in = fill.crossings.nextSetBit(0), out; in >= 0; in = fill.crossings.nextSetBit(out + 1)) {
            out = fill.crossings.nextSetBit(in + 1);
            int row = in / (columns + 1);
            fill.filled.set(in - row, out - row);
        }
        return fill.filled;
    }

    private void edge(double x0, double y0, double x1, double y1) {
        double bottom = Math.max(y0, y1);
        for (int row = (int) Math.max(0, Math.ceil(Math.min(y0, y1))); row < rows && row <= bottom; row++) {
            if (y0 == y1) {
                mark(row, Math.min(x0, x1), Math.max(x0, x1));
                continue;
            }
            double x = snapped(x0 + (row - y0) / (y1 - y0) * (x1 - x0));
            mark(row, x, x);
            if (row < bottom) {
                crossings.flip(row * (columns + 1) + column(Math.ceil(x)));
            }
        }
    }

    private void mark(int row, double from, double to) {
        filled.set(row * columns + column(Math.ceil(from)), row * columns + column(Math.floor(to) + 1));
    }

    private int column(double x) {
        return (int) Math.max(0, Math.min(columns, x));
    }

    private static double snapped(double coordinate) {
        return Math.abs(coordinate - Math.rint(coordinate)) < ON_EDGE ? Math.rint(coordinate) : coordinate;
    }
}
