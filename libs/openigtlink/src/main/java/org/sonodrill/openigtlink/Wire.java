package org.sonodrill.openigtlink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.sonodrill.geometry.Vec3;

/** The protocol's sizes and small fields, each beside its inverse. */
final class Wire {
    static final int HEADER_BYTES = 58;
    static final int TYPE_BYTES = 12;
    static final int EXTENDED_HEADER_BYTES = 12;
    static final int IMAGE_HEADER_BYTES = 72;
    static final int TOOL_BYTES = 70;
    static final String FULL_NAME_KEY = "IGTL_DEVICE_NAME";

    private static final long SECOND = 1_000_000_000;
    private static final short US_ASCII_CODE = 3;
    private static final short UTF_8_CODE = 106;

    private Wire() {}

    /** The fraction counts 2⁻³² s, which is finer than a nanosecond, so a time reads back exactly. */
    static void putTimestamp(ByteBuffer out, long nanos) {
        out.putInt((int) (nanos / SECOND)).putInt((int) (((nanos % SECOND << 32) + SECOND / 2) / SECOND));
    }

    static long timestamp(ByteBuffer in) {
        return u32(in) * SECOND + Math.min(SECOND - 1, (u32(in) * SECOND + (1L << 31)) >>> 32);
    }

    static void putName(ByteBuffer out, String name, int width) {
        out.put(Arrays.copyOf(name.getBytes(UTF_8), width));
    }

    /** Reads a field that is padded with NUL, and has none when it is full. */
    static String name(ByteBuffer in, int width) {
        String padded = text(in, width);
        int end = padded.indexOf(0);
        return end < 0 ? padded : padded.substring(0, end);
    }

    static String text(ByteBuffer in, long length) {
        if (length > in.remaining()) {
            throw new IllegalArgumentException("a text of " + length + " bytes runs past its end");
        }
        byte[] bytes = new byte[(int) length];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    static short encodingOf(String text) {
        return text.chars().allMatch(c -> c < 128) ? US_ASCII_CODE : UTF_8_CODE;
    }

    static void putMetres(ByteBuffer out, Vec3 metres) {
        putVector(out, metres.times(1000));
    }

    static Vec3 metres(ByteBuffer in) {
        return Vec3.ofMillimetres(in.getFloat(), in.getFloat(), in.getFloat());
    }

    static void putAffine(ByteBuffer out, Affine matrix) {
        putVector(out, matrix.x());
        putVector(out, matrix.y());
        putVector(out, matrix.z());
        putMetres(out, matrix.translation());
    }

    static Affine affine(ByteBuffer in) {
        return new Affine(vector(in), vector(in), vector(in), metres(in));
    }

    static void putVector(ByteBuffer out, Vec3 v) {
        out.putFloat((float) v.x()).putFloat((float) v.y()).putFloat((float) v.z());
    }

    static Vec3 vector(ByteBuffer in) {
        return new Vec3(in.getFloat(), in.getFloat(), in.getFloat());
    }

    static void putIndex(ByteBuffer out, Index index) {
        out.putShort((short) index.i()).putShort((short) index.j()).putShort((short) index.k());
    }

    static Index index(ByteBuffer in) {
        return new Index(u16(in), u16(in), u16(in));
    }

    static void putU16(ByteBuffer out, int value, String what) {
        if (value >>> 16 != 0) {
            throw new IllegalArgumentException(what + " must lie in 0..65535, but is " + value);
        }
        out.putShort((short) value);
    }

    static int u8(ByteBuffer in) {
        return Byte.toUnsignedInt(in.get());
    }

    static int u16(ByteBuffer in) {
        return Short.toUnsignedInt(in.getShort());
    }

    static long u32(ByteBuffer in) {
        return Integer.toUnsignedLong(in.getInt());
    }
}
