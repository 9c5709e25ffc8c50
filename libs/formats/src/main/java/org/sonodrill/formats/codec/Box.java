package org.sonodrill.formats.codec;

/** The samples from (x0, y0) up to, but without, (x1, y1), on one of JPEG 2000's grids. */
record Box(int x0, int y0, int x1, int y1) {
    int width() {
        return x1 - x0;
    }

    int height() {
        return y1 - y0;
    }

    /** Returns the samples of even (0) or odd (1) place, on the grid that has only those. */
    Box halved(int oddX, int oddY) {
        return new Box((x0 + 1 - oddX) >> 1, (y0 + 1 - oddY) >> 1, (x1 + 1 - oddX) >> 1, (y1 + 1 - oddY) >> 1);
    }

    /** Returns the indices of the cells that this meets, of a partition into cells whose sizes are powers of two. */
    Box cells(int log2Width, int log2Height) {
        return width() == 0 || height() == 0
                ? new Box(0, 0, 0, 0)
                : new Box(x0 >> log2Width, y0 >> log2Height, ((x1 - 1) >> log2Width) + 1, ((y1 - 1) >> log2Height) + 1);
    }

    /** Returns the part of this in one cell of such a partition. */
    Box inCell(int column, int row, int log2Width, int log2Height) {
        return within(
                (long) column << log2Width,
                (long) row << log2Height,
                (column + 1L) << log2Width,
                (row + 1L) << log2Height);
    }

    Box within(long left, long top, long right, long bottom) {
        return new Box(clamp(left, x0, x1), clamp(top, y0, y1), clamp(right, x0, x1), clamp(bottom, y0, y1));
    }

    private static int clamp(long value, int min, int max) {
        return (int) Math.max(min, Math.min(max, value));
    }
}
