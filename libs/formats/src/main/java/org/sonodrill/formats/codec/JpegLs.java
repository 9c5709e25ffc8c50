package org.sonodrill.formats.codec;

import java.io.IOException;
import java.util.Arrays;

/** JPEG-LS (ITU-T T.87), lossless and near-lossless. The letters are those of its annex A. */
final class JpegLs {
    private static final int REGULAR_CONTEXTS = 365;
    private static final int PRESET_PARAMETERS = 1;
    private static final int DEFAULT_RESET = 64;

    /** The order of the run-length codes. */
    private static final int[] J = {
        0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 12, 13, 14, 15
    };

    private final JpegStream in;
    private final int near;
    private final int maxValue;
    private final int t1;
    private final int t2;
    private final int t3;
    private final int reset;
    private final int range;
    private final int qbpp;
    private final int limit;

    // For each context: the sum of the errors' sizes, their bias, its correction, and their count.
    // The two contexts that interrupt a run come last, and count negative errors in b.
    private final long[] a = new long[REGULAR_CONTEXTS + 2];
    private final int[] b = new int[REGULAR_CONTEXTS + 2];
    private final int[] c = new int[REGULAR_CONTEXTS];
    private final int[] n = new int[REGULAR_CONTEXTS + 2];
    private int runIndex;

    private JpegLs(JpegStream in) throws IOException {
        this.in = in;
        int mapping = in.scanHeader.u8();
        near = in.scanHeader.u8();
        in.scanHeader.u8();
        if (mapping != 0 || in.scanHeader.u8() != 0) {
            throw new UnsupportedCodingException("a mapping table or a point transform of JPEG-LS");
        }
        // MAXVAL, T1, T2, T3 and RESET; 0 stands for the default.
        int[] preset = new int[5];
        for (Bytes table : in.tables) {
            boolean parameters = table.u8() == PRESET_PARAMETERS;
            for (int at = 0; parameters && at < preset.length; at++) {
                preset[at] = table.u16();
            }
        }
        maxValue = preset[0] != 0 ? preset[0] : (1 << in.precision()) - 1;
        t1 = preset[1] != 0 ? preset[1] : threshold(3, 2, 3, near + 1);
        t2 = preset[2] != 0 ? preset[2] : threshold(7, 3, 5, t1);
        t3 = preset[3] != 0 ? preset[3] : threshold(21, 4, 7, t2);
        reset = preset[4] != 0 ? preset[4] : DEFAULT_RESET;
        if (maxValue >> in.precision() != 0 || near > maxValue / 2 || t1 <= near || t2 < t1 || t3 < t2 || reset < 3) {
            throw new IOException("a JPEG-LS frame has impossible parameters");
        }
        range = (maxValue + 2 * near) / (2 * near + 1) + 1;
        qbpp = bitsFor(range - 1);
        int bpp = Math.max(2, bitsFor(maxValue));
        limit = 2 * (bpp + Math.max(8, bpp));
    }

    static int[] decode(byte[] frame, FrameFormat format) throws IOException {
        var in = new JpegStream(frame, JpegStream.Coding.LS, format);
        return format.withSign(new JpegLs(in).scan(format.columns(), format.rows()), in.precision());
    }

    /** C.2.4.1.1: a default threshold, from its value for 8 bits. */
    private int threshold(int basic, int least, int perNear, int floor) {
        int scaled = maxValue >= 128
                ? (Math.min(maxValue, 4095) + 128) / 256 * (basic - least) + least + perNear * near
                : Math.max(least, basic / (256 / (maxValue + 1)) + perNear * near);
        return scaled > maxValue || scaled < floor ? floor : scaled;
    }

    private int[] scan(int width, int height) throws IOException {
        int[] samples = new int[width * height];
        // Each line has a sample of margin at either end.
        int[] above = new int[width + 2];
        int[] line = new int[width + 2];
        int interval = in.restartInterval() == 0 ? height : in.restartInterval();
        for (int y = 0; y < height; y++) {
            if (y % interval == 0) {
                if (y > 0) {
                    in.restart();
                }
                forget();
                Arrays.fill(above, 0);
            }
            above[width + 1] = above[width];
            line[0] = above[1];
            for (int x = 1; x <= width; ) {
                int context = 81 * quantised(above[x + 1] - above[x])
                        + 9 * quantised(above[x] - above[x - 1])
                        + quantised(above[x - 1] - line[x - 1]);
                if (context == 0) {
                    x = run(above, line, x, width);
                } else {
                    line[x] = regular(context, line[x - 1], above[x], above[x - 1]);
                    x++;
                }
            }
            System.arraycopy(line, 1, samples, y * width, width);
            int[] free = above;
            above = line;
            line = free;
        }
        in.endInterval();
        return samples;
    }

    private void forget() {
        Arrays.fill(a, Math.max(2, (range + 32) / 64));
        Arrays.fill(b, 0);
        Arrays.fill(c, 0);
        Arrays.fill(n, 1);
        runIndex = 0;
    }

    private int quantised(int gradient) {
        int size = Math.abs(gradient);
        int region = size <= near ? 0 : size < t1 ? 1 : size < t2 ? 2 : size < t3 ? 3 : 4;
        return gradient < 0 ? -region : region;
    }

    /** A.4 to A.6: ra is to the left, rb above, and rc above ra. */
    private int regular(int context, int ra, int rb, int rc) throws IOException {
        int sign = Integer.signum(context);
        int q = Math.abs(context);
        int median = Math.max(Math.min(ra, rb), Math.min(Math.max(ra, rb), ra + rb - rc));
        int predicted = clamped(median + sign * c[q]);
        int k = golombOrder(n[q], a[q]);
        int mapped = golomb(k, limit);
        int error = (mapped >> 1) ^ -(mapped & 1);
        if (near == 0 && k == 0 && 2 * b[q] <= -n[q]) {
            error = ~error;
        }
        b[q] += error * (2 * near + 1);
        count(q, Math.abs(error));
        if (b[q] <= -n[q]) {
            b[q] = Math.max(b[q] + n[q], 1 - n[q]);
            c[q] = Math.max(c[q] - 1, Byte.MIN_VALUE);
        } else if (b[q] > 0) {
            b[q] = Math.min(b[q] - n[q], 0);
            c[q] = Math.min(c[q] + 1, Byte.MAX_VALUE);
        }
        return reconstructed(predicted, sign * error);
    }

    /** A.7: fills a run and the sample that interrupts it, and returns the place after them. */
    private int run(int[] above, int[] line, int start, int width) throws IOException {
        int ra = line[start - 1];
        int x = start;
        while (x <= width && in.bits(1) == 1) {
            x += 1 << J[runIndex];
            if (x <= width + 1) {
                runIndex = Math.min(runIndex + 1, J.length - 1);
            }
        }
        if (x > width) {
            Arrays.fill(line, start, width + 1, ra);
            return x;
        }
        x += in.bits(J[runIndex]);
        if (x > width) {
            throw new IOException("a run of a JPEG-LS frame leaves its line");
        }
        Arrays.fill(line, start, x, ra);
        line[x] = interruption(ra, above[x]);
        runIndex = Math.max(runIndex - 1, 0);
        return x + 1;
    }

    private int interruption(int ra, int rb) throws IOException {
        int type = Math.abs(ra - rb) <= near ? 1 : 0;
        int q = REGULAR_CONTEXTS + type;
        int k = golombOrder(n[q], a[q] + (long) type * (n[q] >> 1));
        int mapped = golomb(k, limit - J[runIndex] - 1);
        int size = (mapped + type + 1) >> 1;
        boolean odd = ((mapped + type) & 1) == 1;
        int error = odd == (k != 0 || 2 * b[q] >= n[q]) ? -size : size;
        b[q] += error < 0 ? 1 : 0;
        count(q, (mapped + 1 - type) >> 1);
        return type == 1 ? reconstructed(ra, error) : reconstructed(rb, ra > rb ? -error : error);
    }

    private void count(int q, int size) {
        a[q] += size;
        if (n[q] == reset) {
            a[q] >>= 1;
            b[q] >>= 1;
            n[q] >>= 1;
        }
        n[q]++;
    }

    private static int golombOrder(long count, long sum) {
        int k = 0;
        while (count << k < sum) {
            k++;
        }
        return k;
    }

    /** A.5.3: a unary part and k bits, or where that would exceed the limit, an escape and the value itself. */
    private int golomb(int k, int maxBits) throws IOException {
        int escape = maxBits - qbpp - 1;
        int zeros = 0;
        int more;
        do {
            more = Integer.numberOfLeadingZeros(in.peek(Integer.SIZE));
            zeros += more;
            in.bits(Math.min(more + 1, Integer.SIZE));
        } while (more == Integer.SIZE && zeros <= escape);
        int value = zeros < escape ? zeros << k | in.bits(k) : in.bits(qbpp) + 1;
        if (zeros > escape || value > 2 * range) {
            throw new IOException("a JPEG-LS frame holds an impossible code");
        }
        return value;
    }

    /** Errors are coded modulo the range. */
    private int reconstructed(int predicted, int error) {
        int step = 2 * near + 1;
        int value = predicted + error * step;
        return clamped(value < -near ? value + range * step : value > maxValue + near ? value - range * step : value);
    }

    private int clamped(int value) {
        return Math.max(0, Math.min(maxValue, value));
    }

    private static int bitsFor(int value) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(value);
    }
}
