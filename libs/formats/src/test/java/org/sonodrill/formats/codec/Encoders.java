package org.sonodrill.formats.codec;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.random.RandomGenerator;

/** Plain encoders of the two simple codings, so that tests can make frames of any content. */
public final class Encoders {
    private Encoders() {}

    /** Cuts the runs at random, and puts in codes that do nothing. */
    public static byte[] runLength(int[] samples, int bytes, RandomGenerator random) {
        ByteBuffer header =
                ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN).putInt(bytes);
        var body = new ByteArrayOutputStream();
        for (int shift = 8 * bytes - 8; shift >= 0; shift -= 8) {
            header.putInt(64 + body.size());
            for (int at = 0, length; at < samples.length; at += length) {
                int most = Math.min(samples.length - at, 1 + random.nextInt(128));
                int same = 1;
                while (same < most && ((samples[at + same] ^ samples[at]) >> shift & 255) == 0) {
                    same++;
                }
                if (random.nextInt(9) == 0) {
                    body.write(-128);
                }
                length = same > 1 ? same : most;
                body.write(same > 1 ? 1 - length : length - 1);
                for (int n = 0; n < (same > 1 ? 1 : length); n++) {
                    body.write(samples[at + n] >> shift);
                }
            }
            body.writeBytes(new byte[body.size() % 2]);
        }
        return ByteBuffer.allocate(64 + body.size())
                .put(header.array())
                .put(body.toByteArray())
                .array();
    }

    /** Gives each size of difference a code of five bits. */
    public static byte[] jpegLossless(int[] samples, int columns, int bits, int predictor, int restartRows) {
        int rows = samples.length / columns;
        var out = new ByteArrayOutputStream();
        write(out, 0xff, 0xd8, 0xff, 0xc3, 0, 11, bits, rows >> 8, rows, columns >> 8, columns, 1, 1, 0x11, 0);
        write(out, 0xff, 0xc4, 0, 36, 0, 0, 0, 0, 0, 17, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        write(out, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
        write(out, 0xff, 0xdd, 0, 4, (restartRows * columns) >> 8, restartRows * columns);
        write(out, 0xff, 0xda, 0, 8, 1, 1, 0, predictor, 0, 0);
        int interval = restartRows == 0 ? samples.length : restartRows * columns;
        for (int start = 0; start < samples.length; start += interval) {
            var code = new StringBuilder();
            for (int at = start; at < Math.min(samples.length, start + interval); at++) {
                int predicted = at == start
                        ? 1 << (bits - 1)
                        : predicted(samples, at, columns, at < start + columns ? 1 : at % columns == 0 ? 2 : predictor);
                int difference = (short) (samples[at] - predicted);
                int size = 32 - Integer.numberOfLeadingZeros(Math.abs(difference));
                code.append(binary(size, 5)).append(binary(difference - (difference < 0 ? 1 : 0), size % 16));
            }
            code.append("1111111");
            for (int at = 0; at + 8 <= code.length(); at += 8) {
                int value = Integer.parseInt(code, at, at + 8, 2);
                write(out, value == 0xff ? new int[] {0xff, 0} : new int[] {value});
            }
            write(out, 0xff, start + interval < samples.length ? 0xd0 + start / interval % 8 : 0xd9);
        }
        return out.toByteArray();
    }

    private static int predicted(int[] samples, int at, int columns, int predictor) {
        if (predictor <= 2) {
            return samples[at - (predictor == 1 ? 1 : columns)];
        }
        int left = samples[at - 1];
        int up = samples[at - columns];
        int corner = samples[at - columns - 1];
        int[] predictions = {
            corner,
            left + up - corner,
            left + Math.floorDiv(up - corner, 2),
            up + Math.floorDiv(left - corner, 2),
            (left + up) / 2
        };
        return predictions[predictor - 3];
    }

    private static String binary(int value, int digits) {
        return Integer.toBinaryString(1 << digits | (value & ((1 << digits) - 1)))
                .substring(1);
    }

    private static void write(ByteArrayOutputStream out, int... bytes) {
        for (int value : bytes) {
            out.write(value);
        }
    }
}
