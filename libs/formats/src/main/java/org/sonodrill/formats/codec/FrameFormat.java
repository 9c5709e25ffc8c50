package org.sonodrill.formats.codec;

import java.io.IOException;

/** What a DICOM header says of a frame. A decoder takes memory only once the frame's own header agrees. */
public record FrameFormat(int columns, int rows, int bitsAllocated, boolean signed) {
    /** A few bytes can stand for a frame of any size, so the length of a file is no limit. */
    public static final int MAX_PIXELS = 4096 * 4096;

    public FrameFormat {
        if (columns < 1 || rows < 1 || (long) columns * rows > MAX_PIXELS) {
            throw new IllegalArgumentException("a frame cannot have " + columns + " x " + rows + " pixels");
        }
    }

    int area() {
        return columns * rows;
    }

    void requireSame(long width, long height, int components, int precision) throws IOException {
        if (width != columns || height != rows || components != 1 || precision > Math.max(Byte.SIZE, bitsAllocated)) {
            throw new IOException("a frame has " + width + " x " + height + " x " + components + " samples of "
                    + precision + " bits, where the header states " + columns + " x " + rows + " x 1 of "
                    + bitsAllocated);
        }
    }

    /** Signed values are often coded as the unsigned numbers that have the same bits. */
    int[] withSign(int[] samples, int precision) {
        int unused = Integer.SIZE - precision;
        for (int n = 0; signed && n < samples.length; n++) {
            samples[n] = samples[n] << unused >> unused;
        }
        return samples;
    }
}
