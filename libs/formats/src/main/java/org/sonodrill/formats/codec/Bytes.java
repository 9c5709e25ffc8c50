package org.sonodrill.formats.codec;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;

/** A cursor over a part of an array, which reads big-endian numbers and never leaves that part. */
final class Bytes {
    private final byte[] data;
    private final int end;
    private int at;

    Bytes(byte[] data) {
        this(data, 0, data.length);
    }

    private Bytes(byte[] data, int start, int end) {
        this.data = data;
        this.end = end;
        at = start;
    }

    int remaining() {
        return end - at;
    }

    int u8() throws EOFException {
        if (at >= end) {
            throw new EOFException();
        }
        return data[at++] & 0xff;
    }

    int u16() throws EOFException {
        return u8() << 8 | u8();
    }

    long u32() throws EOFException {
        return (long) u16() << 16 | u16();
    }

    /** Returns a byte that lies ahead, or -1 beyond the end. */
    int peek(int ahead) {
        return ahead < remaining() ? data[at + ahead] & 0xff : -1;
    }

    boolean startsWith(int marker) {
        return peek(0) == marker >> 8 && peek(1) == (marker & 0xff);
    }

    /** Returns the next bytes as a cursor of their own, and moves past them. */
    Bytes take(long length) throws EOFException {
        if (length < 0 || length > remaining()) {
            throw new EOFException();
        }
        at += (int) length;
        return new Bytes(data, at - (int) length, at);
    }

    /** Takes a marker segment, whose length counts its own two bytes. */
    Bytes segment() throws EOFException {
        return take(u16() - 2L);
    }

    void copyTo(ByteArrayOutputStream out) {
        out.write(data, at, remaining());
    }
}
