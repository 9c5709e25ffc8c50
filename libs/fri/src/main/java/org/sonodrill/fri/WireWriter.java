package org.sonodrill.fri;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;

/** Builds one datagram as KUKA's client does: zeros are written, and joint values are not packed. */
final class WireWriter {
    private final byte[] bytes = new byte[Dialect.MAX_DATAGRAM_BYTES];
    private final CRC32 crc = new CRC32();
    private int at;

    /** Starts a datagram with the header that both directions share. */
    void open(int identifier, int sequence, int reflectedSequence) {
        at = Wire.FRAME_WORD;
        int header = begin(1);
        uint32(1, identifier);
        uint32(2, sequence);
        uint32(3, reflectedSequence);
        end(header);
    }

    /** Replaces the buffer's content with the datagram, ready to be read or sent. */
    void close(Dialect dialect, ByteBuffer out) {
        int payload = at - Wire.FRAME_WORD;
        out.clear();
        if (dialect == Dialect.V2_7) {
            crc.reset();
            crc.update(bytes, Wire.FRAME_WORD, payload);
            Wire.INT.set(bytes, 0, payload);
            Wire.INT.set(bytes, at, (int) crc.getValue());
            out.put(bytes, 0, at + Wire.FRAME_WORD);
        } else {
            out.put(bytes, Wire.FRAME_WORD, payload);
        }
        out.flip();
    }

    /** Starts a nested message, and returns what {@link #end} needs. */
    int begin(int field) {
        tag(field, Wire.DELIMITED);
        return ++at;
    }

    void end(int start) {
        int length = at - start;
        // One byte was left for the length. A second is enough for anything that fits in a datagram.
        int extra = length < 0x80 ? 0 : 1;
        System.arraycopy(bytes, start, bytes, start + extra, length);
        at = start - 1;
        varint(length);
        at += length;
    }

    void uint32(int field, int value) {
        tag(field, Wire.VARINT);
        varint(value);
    }

    void real(int field, double value) {
        tag(field, Wire.FIXED_64);
        Wire.DOUBLE.set(bytes, at, value);
        at += Double.BYTES;
    }

    void joints(int field, double[] values) {
        int start = begin(field);
        for (double value : values) {
            real(1, value);
        }
        end(start);
    }

    void packed(int field, double[] values) {
        int start = begin(field);
        for (double value : values) {
            Wire.DOUBLE.set(bytes, at, value);
            at += Double.BYTES;
        }
        end(start);
    }

    void raw(byte[] encoded) {
        System.arraycopy(encoded, 0, bytes, at, encoded.length);
        at += encoded.length;
    }

    /** Returns the fields of a writer that was never opened. */
    byte[] written() {
        return Arrays.copyOf(bytes, at);
    }

    private void tag(int field, int wireType) {
        varint((field << 3) | wireType);
    }

    private void varint(int unsigned) {
        int rest = unsigned;
        for (; (rest >>> 7) != 0; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at++] = (byte) rest;
    }
}
