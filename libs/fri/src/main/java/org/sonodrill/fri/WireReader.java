package org.sonodrill.fri;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;

/** Walks the fields of one datagram. The first fault sticks and ends every loop, so callers check once, at the end. */
final class WireReader {
    private static final int MAX_DEPTH = 4;

    private final byte[] bytes = new byte[Dialect.MAX_DATAGRAM_BYTES];
    private final CRC32 crc = new CRC32();

    // For each message that is open: where it ends, and one bit for each field that it has shown.
    private final int[] ends = new int[MAX_DEPTH];
    private final int[] seen = new int[MAX_DEPTH];

    private int depth;
    private int at;
    private int field;
    private int wireType;
    private int sequence;
    private int reflectedSequence;
    private Decoding result = Decoding.OK;

    /** Starts on the buffer's remaining bytes, and leaves the buffer as it is. */
    void open(ByteBuffer datagram, Dialect dialect) {
        result = Decoding.OK;
        depth = 0;
        at = 0;
        seen[0] = 0;
        ends[0] = 0;
        int size = datagram.remaining();
        if (size > bytes.length) {
            fail(Decoding.MALFORMED);
            return;
        }
        datagram.get(datagram.position(), bytes, 0, size);
        boolean framed = isFramed(size);
        at = framed ? Wire.FRAME_WORD : 0;
        ends[0] = size - at;
        if (framed && dialect != Dialect.V2_7) {
            fail(Decoding.PEER_SPEAKS_2_7);
        } else if (!framed && dialect == Dialect.V2_7) {
            fail(isBareMessage() ? Decoding.PEER_SPEAKS_BEFORE_2_7 : Decoding.BAD_FRAME);
        }
    }

    private boolean isFramed(int size) {
        int payload = size - 2 * Wire.FRAME_WORD;
        if (payload < 0 || (int) Wire.INT.get(bytes, 0) != payload) {
            return false;
        }
        crc.reset();
        crc.update(bytes, Wire.FRAME_WORD, payload);
        return (int) crc.getValue() == (int) Wire.INT.get(bytes, size - Wire.FRAME_WORD);
    }

    private boolean isBareMessage() {
        while (next()) {
            skip();
        }
        boolean bare = result == Decoding.OK && saw(1);
        result = Decoding.OK;
        return bare;
    }

    Decoding result() {
        return result;
    }

    void fail(Decoding fault) {
        if (result == Decoding.OK) {
            result = fault;
        }
    }

    void check(boolean condition, Decoding fault) {
        if (!condition) {
            fail(fault);
        }
    }

    /** Moves to the next field of the open message; returns false at its end. */
    boolean next() {
        if (!hasBytes()) {
            return false;
        }
        long tag = varint();
        check(tag >= 8 && tag <= 0xffff_ffffL, Decoding.MALFORMED);
        field = (int) (tag >>> 3);
        wireType = (int) (tag & 7);
        if (field < Integer.SIZE) {
            seen[depth] |= 1 << field;
        }
        return result == Decoding.OK;
    }

    int field() {
        return field;
    }

    boolean saw(int number) {
        return (seen[depth] & (1 << number)) != 0;
    }

    /** Proto2 reads an absent field as 0, which for the safety state would mean "normal". */
    void require(int number) {
        check(saw(number), Decoding.MISSING_FIELD);
    }

    /** Opens the current field, a message or a packed array. */
    void enter() {
        check(wireType == Wire.DELIMITED, Decoding.MALFORMED);
        long length = varint();
        int end = fits(length) ? at + (int) length : at;
        depth++;
        ends[depth] = end;
        seen[depth] = 0;
    }

    void leave() {
        depth--;
    }

    boolean isPacked() {
        return wireType == Wire.DELIMITED;
    }

    boolean hasBytes() {
        return result == Decoding.OK && at < ends[depth];
    }

    /** Returns the bits of an unsigned 32-bit field. */
    int uint32() {
        check(wireType == Wire.VARINT, Decoding.MALFORMED);
        long value = varint();
        check((value >>> 32) == 0, Decoding.BAD_VALUE);
        return (int) value;
    }

    /** Returns a field's value, or after a fault the lower bound. */
    long uint64() {
        check(wireType == Wire.VARINT, Decoding.MALFORMED);
        return varint();
    }

    /** Reads a string, and returns whether it is the given one. */
    boolean textEquals(byte[] text) {
        enter();
        boolean same = Arrays.equals(bytes, at, ends[depth], text, 0, text.length);
        at = ends[depth];
        leave();
        return same;
    }

    int between(int low, int high) {
        int value = uint32();
        check(value >= low && value <= high, Decoding.BAD_VALUE);
        return result == Decoding.OK ? value : low;
    }

    double real() {
        check(wireType == Wire.FIXED_64, Decoding.MALFORMED);
        return fixed64();
    }

    /** Reads the header that both directions share. */
    void header(int identifier) {
        enter();
        while (next()) {
            switch (field) {
                case 1 -> check(uint32() == identifier, Decoding.WRONG_IDENTIFIER);
                case 2 -> sequence = uint32();
                case 3 -> reflectedSequence = uint32();
                default -> skip();
            }
        }
        require(1);
        require(2);
        require(3);
        leave();
    }

    int sequence() {
        return sequence;
    }

    int reflectedSequence() {
        return reflectedSequence;
    }

    /** Reads a message of exactly seven values of bounded size, packed or not. */
    void joints(double[] out, double most) {
        enter();
        int count = 0;
        while (next()) {
            if (field != 1) {
                skip();
            } else if (isPacked()) {
                enter();
                while (hasBytes()) {
                    out[count++ % out.length] = fixed64();
                }
                leave();
            } else {
                out[count++ % out.length] = real();
            }
        }
        check(count == out.length, Decoding.WRONG_JOINT_COUNT);
        for (double value : out) {
            check(Math.abs(value) <= most, Decoding.BAD_VALUE);
        }
        leave();
    }

    void skip() {
        long length = switch (wireType) {
            case Wire.VARINT -> {
                varint();
                yield 0;
            }
            case Wire.FIXED_64 -> Long.BYTES;
            case Wire.DELIMITED -> varint();
            case Wire.FIXED_32 -> Integer.BYTES;
            default -> -1;
        };
        if (fits(length)) {
            at += (int) length;
        }
    }

    long varint() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE && fits(1); shift += 7) {
            byte next = bytes[at++];
            value |= (long) (next & 0x7f) << shift;
            if (next >= 0) {
                return value;
            }
        }
        fail(Decoding.MALFORMED);
        return 0;
    }

    private double fixed64() {
        if (!fits(Double.BYTES)) {
            return 0;
        }
        double value = (double) Wire.DOUBLE.get(bytes, at);
        at += Double.BYTES;
        check(Double.isFinite(value), Decoding.BAD_VALUE);
        return value;
    }

    private boolean fits(long length) {
        check(length >= 0 && length <= ends[depth] - at, Decoding.MALFORMED);
        return result == Decoding.OK;
    }
}
