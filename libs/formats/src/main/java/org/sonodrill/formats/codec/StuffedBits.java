package org.sonodrill.formats.codec;

import java.io.EOFException;

/** The bits of a packet header or a raw pass of JPEG 2000, in which the byte after FF has only seven. */
final class StuffedBits {
    private final Bytes in;
    private int current;
    private int left;

    StuffedBits(Bytes in) {
        this.in = in;
    }

    int bit() throws EOFException {
        if (left == 0) {
            left = current == 0xff ? 7 : 8;
            current = in.u8();
        }
        return current >> --left & 1;
    }

    /** An encoder may leave out the ones at the end of a raw pass. */
    int bitOrOne() throws EOFException {
        return left == 0 && in.remaining() == 0 ? 1 : bit();
    }

    int bits(int count) throws EOFException {
        int value = 0;
        for (int n = 0; n < count; n++) {
            value = value << 1 | bit();
        }
        return value;
    }

    /** A header never ends in FF. */
    void finish() throws EOFException {
        if (current == 0xff) {
            in.u8();
        }
    }
}
