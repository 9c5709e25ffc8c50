package org.sonodrill.formats;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.sonodrill.files.BadInputException;

/**
 * The values of a file, in file order. Memory is taken chunk by chunk as values arrive, never on a header's word, and
 * each chunk has the narrowest type that holds it exactly: labels saved as float64 take a byte each, or nothing.
 */
final class Voxels {
    static final long MAX_VALUES = 2_000_000_000L;
    private static final int SHIFT = 16;
    private static final int CHUNK = 1 << SHIFT;
    private static final byte[] ZEROS = new byte[CHUNK];

    private final Object[] chunks;
    private final int count;
    private final double[] pending;
    private int filled;

    Voxels(int count) {
        this.count = count;
        chunks = new Object[(count + CHUNK - 1) >>> SHIFT];
        pending = new double[Math.min(CHUNK, count)];
    }

    /** Returns the number of values in an image of the given sizes, or refuses them. */
    static int count(Path file, long... sizes) {
        String shape = Arrays.stream(sizes).mapToObj(Long::toString).collect(Collectors.joining(" x "));
        double count = Arrays.stream(sizes).asDoubleStream().reduce(1, (a, b) -> a * b);
        if (Arrays.stream(sizes).anyMatch(size -> size < 1)) {
            throw new BadInputException(file, "has the impossible size " + shape + ". Export it again.");
        }
        if (count > MAX_VALUES) {
            throw new BadInputException(
                    file,
                    "claims " + shape + " voxels, more than the limit of 2000 million."
                            + " Crop it to the spine, or if its header is damaged, export it again.");
        }
        return (int) count;
    }

    /** Appends binary values. */
    void read(InputStream in, int values, ScalarType type, ByteOrder order) throws IOException {
        var buffer = ByteBuffer.allocate(Math.min(values, CHUNK) * type.bytes).order(order);
        for (int left = values; left > 0; left -= CHUNK) {
            int length = Math.min(left, CHUNK) * type.bytes;
            if (in.readNBytes(buffer.array(), 0, length) < length) {
                throw new EOFException();
            }
            for (int at = 0; at < length; at += type.bytes) {
                add(type.read(buffer, at));
            }
        }
    }

    void add(double value) {
        int place = filled & (CHUNK - 1);
        pending[place] = value;
        if (++filled == count || place == CHUNK - 1) {
            chunks[(filled - 1) >>> SHIFT] = narrowest(place + 1);
        }
    }

    double at(int index) {
        Object chunk = chunks[index >>> SHIFT];
        int place = index & (CHUNK - 1);
        if (chunk instanceof byte[] bytes) {
            return bytes[place] & 0xff;
        }
        if (chunk instanceof short[] shorts) {
            return shorts[place];
        }
        return chunk instanceof float[] floats ? floats[place] : ((double[]) chunk)[place];
    }

    /** Says whether every value is a 16-bit whole number. */
    boolean areShorts() {
        return Arrays.stream(chunks).allMatch(chunk -> chunk instanceof byte[] || chunk instanceof short[]);
    }

    private Object narrowest(int length) {
        short[] shorts = new short[length];
        int bits = 0;
        for (int n = 0; n < length; n++) {
            shorts[n] = (short) pending[n];
            bits |= shorts[n];
            if (shorts[n] != pending[n]) {
                return floating(length);
            }
        }
        if (bits == 0) {
            return ZEROS;
        }
        if (bits < 0 || bits > 0xff) {
            return shorts;
        }
        byte[] bytes = new byte[length];
        for (int n = 0; n < length; n++) {
            bytes[n] = (byte) shorts[n];
        }
        return bytes;
    }

    private Object floating(int length) {
        float[] floats = new float[length];
        for (int n = 0; n < length; n++) {
            floats[n] = (float) pending[n];
            if (Double.compare(floats[n], pending[n]) != 0) {
                return Arrays.copyOf(pending, length);
            }
        }
        return floats;
    }
}
