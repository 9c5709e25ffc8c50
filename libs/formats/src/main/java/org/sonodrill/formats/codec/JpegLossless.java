package org.sonodrill.formats.codec;

import java.io.IOException;
import java.util.Arrays;

/** Lossless JPEG with Huffman coding (ITU-T T.81, annex H), with any predictor, point transform and restart interval. */
final class JpegLossless {
    private static final int MAX_CODE_BITS = 16;

    /** A Huffman table of the differences' sizes, looked up by the next {@code bits} bits of the scan. */
    private static final class Table {
        private final int bits;

        /** A code's length times 256 plus its value; 0 where no code begins so. */
        private final char[] entries;

        Table(int[] codesOfLength, Bytes values) throws IOException {
            int longest = MAX_CODE_BITS;
            while (longest > 1 && codesOfLength[longest] == 0) {
                longest--;
            }
            bits = longest;
            entries = new char[1 << bits];
            int filled = 0;
            for (int length = 1; length <= bits; length++) {
                int span = 1 << (bits - length);
                for (int n = 0; n < codesOfLength[length]; n++, filled += span) {
                    if (filled + span > entries.length) {
                        throw new IOException("a JPEG frame has an impossible Huffman table");
                    }
                    Arrays.fill(entries, filled, filled + span, (char) (length << 8 | values.u8()));
                }
            }
        }

        int difference(JpegStream in) throws IOException {
            int entry = entries[in.peek(bits)];
            int size = entry & 0xff;
            if (entry == 0 || size > 16) {
                throw new IOException("a JPEG frame holds a code that its table lacks");
            }
            in.bits(entry >> 8);
            if (size == 0 || size == 16) {
                return size == 0 ? 0 : 1 << 15;
            }
            int value = in.bits(size);
            return value >> (size - 1) != 0 ? value : value + 1 - (1 << size);
        }
    }

    private JpegLossless() {}

    static int[] decode(byte[] frame, FrameFormat format) throws IOException {
        var in = new JpegStream(frame, JpegStream.Coding.HUFFMAN, format);
        Table table = table(in, in.scanHeader.u8() >> 4);
        int predictor = in.scanHeader.u8();
        in.scanHeader.u8();
        int pointTransform = in.scanHeader.u8() & 15;
        int width = format.columns();
        if (predictor < 1 || predictor > 7 || pointTransform >= in.precision() || in.restartInterval() % width != 0) {
            throw new IOException("a JPEG frame has no sound scan header");
        }
        int interval = in.restartInterval() == 0 ? format.area() : in.restartInterval();
        int[] samples = new int[format.area()];
        for (int row = 0; row < samples.length; row += width) {
            boolean first = row % interval == 0;
            if (first && row > 0) {
                in.restart();
            }
            int start = first ? 1 << (in.precision() - pointTransform - 1) : samples[row - width];
            samples[row] = (start + table.difference(in)) & 0xffff;
            for (int at = row + 1; at < row + width; at++) {
                int predicted = first
                        ? samples[at - 1]
                        : predict(predictor, samples[at - 1], samples[at - width], samples[at - width - 1]);
                samples[at] = (predicted + table.difference(in)) & 0xffff;
            }
        }
        in.endInterval();
        if (pointTransform > 0) {
            Arrays.setAll(samples, n -> samples[n] << pointTransform);
        }
        return samples;
    }

    /** Table H.1: a is to the left, b above, and c above a. */
    private static int predict(int predictor, int a, int b, int c) {
        return switch (predictor) {
            case 1 -> a;
            case 2 -> b;
            case 3 -> c;
            case 4 -> a + b - c;
            case 5 -> a + ((b - c) >> 1);
            case 6 -> b + ((a - c) >> 1);
            default -> (a + b) >> 1;
        };
    }

    /** Returns the last table that was defined under a name. */
    private static Table table(JpegStream in, int name) throws IOException {
        int[] chosenCounts = null;
        Bytes chosenValues = null;
        for (Bytes segment : in.tables) {
            while (segment.remaining() > 0) {
                int defined = segment.u8();
                int[] counts = new int[MAX_CODE_BITS + 1];
                for (int length = 1; length <= MAX_CODE_BITS; length++) {
                    counts[length] = segment.u8();
                }
                Bytes values = segment.take(Arrays.stream(counts).sum());
                if (defined == name) {
                    chosenCounts = counts;
                    chosenValues = values;
                }
            }
        }
        if (chosenCounts == null || chosenValues == null) {
            throw new IOException("a JPEG frame lacks its Huffman table");
        }
        return new Table(chosenCounts, chosenValues);
    }
}
