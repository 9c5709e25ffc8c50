package org.sonodrill.formats.codec;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** DICOM's RLE (PS3.5, annex G): a count and the offsets of segments, each of which packs one byte of every pixel. */
public final class RunLength {
    private static final int HEADER_BYTES = 64;
    private static final int BEST_RATIO = 64;

    private RunLength() {}

    static int[] decode(byte[] frame, FrameFormat format) throws IOException {
        if (format.bitsAllocated() % Byte.SIZE != 0) {
            throw new UnsupportedCodingException("RLE of single bits");
        }
        byte[][] segments = segments(frame, format.bitsAllocated() / Byte.SIZE, format.area());
        int[] samples = new int[format.area()];
        for (byte[] segment : segments) {
            Arrays.setAll(samples, n -> samples[n] << Byte.SIZE | (segment[n] & 0xff));
        }
        return samples;
    }

    /** Unpacks each segment: for each colour, the most significant byte first. */
    public static byte[][] segments(byte[] frame, int count, int area) throws IOException {
        if (frame.length < HEADER_BYTES + (long) count * area / BEST_RATIO) {
            throw new EOFException();
        }
        ByteBuffer header = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN);
        if (header.getInt() != count) {
            throw new IOException("an RLE frame does not have the " + count + " segments that its pixels need");
        }
        byte[][] segments = new byte[count][];
        int start = header.getInt();
        for (int n = 0; n < count; n++) {
            int end = n + 1 < count ? header.getInt() : frame.length;
            if (start < HEADER_BYTES || end < start || end > frame.length) {
                throw new IOException("an RLE segment lies outside its frame");
            }
            segments[n] = unpack(frame, start, end, area);
            start = end;
        }
        return segments;
    }

    private static byte[] unpack(byte[] frame, int start, int end, int area) throws IOException {
        byte[] values = new byte[area];
        int at = start;
        for (int filled = 0; filled < area; ) {
            if (at + 1 >= end) {
                throw new EOFException();
            }
            int code = frame[at++];
            if (code == Byte.MIN_VALUE) {
                continue;
            }
            int length = Math.min(area - filled, Math.abs(code) + 1);
            // Some writers pad the pixels to an even number, and not the segment.
            if (Math.abs(code) > length) {
                throw new IOException("an RLE segment holds more than its frame's pixels");
            }
            if (code < 0) {
                Arrays.fill(values, filled, filled + length, frame[at++]);
            } else if (length > end - at) {
                throw new EOFException();
            } else {
                System.arraycopy(frame, at, values, filled, length);
                at += length;
            }
            filled += length;
        }
        return values;
    }
}
