package org.sonodrill.openigtlink;

import java.nio.ByteBuffer;

/** CRC-64/ECMA-182: most significant bit first, starting from 0, with no final XOR. Sixteen bytes go in one step. */
final class Crc64 {
    private static final long POLYNOMIAL = 0x42F0E1EBA9EA3693L;

    /** Entry 256·n + b is the CRC of byte b followed by n zero bytes. */
    private static final long[] TABLE = table();

    private Crc64() {}

    /** Continues a CRC over a big-endian buffer's remaining bytes, and leaves its position alone. */
    static long update(long crc, ByteBuffer bytes) {
        int at = bytes.position();
        int end = bytes.limit();
        for (; at <= end - 16; at += 16) {
            crc = fold(bytes.getLong(at + 8), 0) ^ fold(crc ^ bytes.getLong(at), 8 * 256);
        }
        for (; at < end; at++) {
            crc = (crc << 8) ^ TABLE[((int) (crc >>> 56) ^ bytes.get(at)) & 0xff];
        }
        return crc;
    }

    private static long fold(long word, int base) {
        return (TABLE[base + ((int) word & 0xff)] ^ TABLE[base + 256 + ((int) (word >>> 8) & 0xff)])
                ^ (TABLE[base + 512 + ((int) (word >>> 16) & 0xff)] ^ TABLE[base + 768 + ((int) (word >>> 24) & 0xff)])
                ^ (TABLE[base + 1024 + ((int) (word >>> 32) & 0xff)]
                        ^ TABLE[base + 1280 + ((int) (word >>> 40) & 0xff)])
                ^ (TABLE[base + 1536 + ((int) (word >>> 48) & 0xff)] ^ TABLE[base + 1792 + (int) (word >>> 56)]);
    }

    private static long[] table() {
        long[] table = new long[16 * 256];
        for (int n = 0; n < table.length; n++) {
            long crc = n < 256 ? (long) n << 56 : table[n - 256];
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc << 1) ^ (crc < 0 ? POLYNOMIAL : 0);
            }
            table[n] = crc;
        }
        return table;
    }
}
