package org.sonodrill.evaluation.gym;

import java.util.List;

/** The one size of image that agents see, whichever probe has made it: a volume's first, middle and last slice. */
final class Pictures {
    private static final int SIDE = 128;
    private static final int SLICES = 3;

    static final List<Integer> SHAPE = List.of(SIDE, SIDE, SLICES);

    /** Gives a brightness from 0 to 255. The slice is 0, 1 or 2. */
    interface Source {
        int at(int slice, int row, int column);
    }

    private Pictures() {}

    static byte[] blank() {
        return new byte[SIDE * SIDE * SLICES];
    }

    /** Each pixel is the mean of those that it covers. */
    static byte[] of(int rows, int columns, Source source) {
        byte[] picture = blank();
        for (int n = 0; n < picture.length; n++) {
            int row = n / SLICES / SIDE;
            int column = n / SLICES % SIDE;
            int sum = 0;
            int count = 0;
            for (int r = row * rows / SIDE; r < end(row, rows); r++) {
                for (int c = column * columns / SIDE; c < end(column, columns); c++) {
                    sum += source.at(n % SLICES, r, c);
                    count++;
                }
            }
            picture[n] = (byte) (sum / count);
        }
        return picture;
    }

    private static int end(int pixel, int size) {
        return Math.max(pixel * size / SIDE + 1, (pixel + 1) * size / SIDE);
    }
}
