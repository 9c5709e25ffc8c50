package org.sonodrill.formats.codec;

/** The adaptive binary arithmetic decoder of JPEG 2000 (T.800, annex C). */
final class MqDecoder {
    // Table C.2: the less probable symbol's probability in each state, and the state after either symbol.
    private static final int[] QE = {
        0x5601, 0x3401, 0x1801, 0x0ac1, 0x0521, 0x0221, 0x5601, 0x5401, 0x4801, 0x3801, 0x3001, 0x2401, 0x1c01, 0x1601,
        0x5601, 0x5401, 0x5101, 0x4801, 0x3801, 0x3401, 0x3001, 0x2801, 0x2401, 0x2201, 0x1c01, 0x1801, 0x1601, 0x1401,
        0x1201, 0x1101, 0x0ac1, 0x09c1, 0x08a1, 0x0521, 0x0441, 0x02a1, 0x0221, 0x0141, 0x0111, 0x0085, 0x0049, 0x0025,
        0x0015, 0x0009, 0x0005, 0x0001, 0x5601
    };
    private static final int[] AFTER_MORE_PROBABLE = {
        1, 2, 3, 4, 5, 38, 7, 8, 9, 10, 11, 12, 13, 29, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30,
        31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 45, 46
    };
    private static final int[] AFTER_LESS_PROBABLE = {
        1, 6, 9, 12, 29, 33, 6, 14, 14, 14, 17, 18, 20, 21, 14, 14, 15, 16, 17, 18, 19, 19, 20, 21, 22, 23, 24, 25, 26,
        27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 46
    };

    /** A bit for each state in which the less probable symbol becomes the more probable one. */
    private static final long SWITCHES = 1L | 1L << 6 | 1L << 14;

    /** For each context, twice its state plus its more probable symbol. */
    private final int[] contexts;

    private byte[] data = new byte[0];
    private int at;
    private int code;
    private int interval;
    private int bitsLeft;

    MqDecoder(int contextCount) {
        contexts = new int[contextCount];
    }

    void setState(int context, int state) {
        contexts[context] = state << 1;
    }

    /** Starts on a segment, and keeps what the contexts have learnt. */
    void start(byte[] segment) {
        data = segment;
        at = 0;
        code = byteAt(0) << 16;
        takeByte();
        code <<= 7;
        bitsLeft -= 7;
        interval = 0x8000;
    }

    int decode(int context) {
        int state = contexts[context] >> 1;
        int likely = contexts[context] & 1;
        int qe = QE[state];
        interval -= qe;
        boolean wasLikely;
        // The two parts of the interval swap their meanings where the likely one has become the smaller.
        if (code >>> 16 < qe) {
            wasLikely = interval < qe;
            interval = qe;
        } else {
            code -= qe << 16;
            if (interval >= 0x8000) {
                return likely;
            }
            wasLikely = interval >= qe;
        }
        contexts[context] = wasLikely
                ? AFTER_MORE_PROBABLE[state] << 1 | likely
                : AFTER_LESS_PROBABLE[state] << 1 | (likely ^ (int) (SWITCHES >> state & 1));
        do {
            if (bitsLeft == 0) {
                takeByte();
            }
            interval <<= 1;
            code <<= 1;
            bitsLeft--;
        } while (interval < 0x8000);
        return wasLikely ? likely : 1 - likely;
    }

    private void takeByte() {
        bitsLeft = 8;
        if (byteAt(at) != 0xff) {
            code += byteAt(++at) << 8;
        } else if (byteAt(at + 1) > 0x8f) {
            code += 0xff00;
        } else {
            code += byteAt(++at) << 9;
            bitsLeft = 7;
        }
    }

    private int byteAt(int index) {
        return index < data.length ? data[index] & 0xff : 0xff;
    }
}
