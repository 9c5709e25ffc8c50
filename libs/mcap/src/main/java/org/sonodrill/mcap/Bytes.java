package org.sonodrill.mcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;

/** A growing buffer of MCAP's little-endian types. */
final class Bytes {
    private ByteBuffer buffer = ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN);

    Bytes u8(int value) {
        room(1).put((byte) value);
        return this;
    }

    Bytes u16(int value) {
        room(2).putShort((short) value);
        return this;
    }

    Bytes u32(long value) {
        room(4).putInt((int) value);
        return this;
    }

    Bytes u64(long value) {
        room(8).putLong(value);
        return this;
    }

    Bytes raw(ByteBuffer bytes) {
        room(bytes.remaining()).put(bytes.duplicate());
        return this;
    }

    Bytes raw(Bytes bytes) {
        return raw(bytes.view());
    }

    /** Adds the bytes after their length, as strings, arrays and maps are stored. */
    Bytes sized(ByteBuffer bytes) {
        return u32(bytes.remaining()).raw(bytes);
    }

    Bytes string(String text) {
        return sized(UTF_8.encode(text));
    }

    Bytes record(int op, Bytes content) {
        return u8(op).u64(content.size()).raw(content);
    }

    int size() {
        return buffer.position();
    }

    ByteBuffer view() {
        return buffer.duplicate().flip();
    }

    long crc() {
        var crc = new CRC32();
        crc.update(view());
        return crc.getValue();
    }

    /** Empties the buffer, and keeps its memory. */
    Bytes clear() {
        buffer.clear();
        return this;
    }

    private ByteBuffer room(int more) {
        if (buffer.remaining() < more) {
            buffer = ByteBuffer.allocate(Math.max(Math.addExact(size(), more), 2 * buffer.capacity()))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(view());
        }
        return buffer;
    }
}
