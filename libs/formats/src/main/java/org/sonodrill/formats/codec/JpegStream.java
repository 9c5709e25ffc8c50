package org.sonodrill.formats.codec;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What lossless JPEG and JPEG-LS share: the marker segments before the one scan, and then that scan's bits. */
final class JpegStream {
    /** The two codings, with the markers of their frame header and of their tables. */
    enum Coding {
        HUFFMAN(0xc3, 0xc4),
        LS(0xf7, 0xf8);

        private final int frameMarker;
        private final int tableMarker;

        Coding(int frameMarker, int tableMarker) {
            this.frameMarker = frameMarker;
            this.tableMarker = tableMarker;
        }
    }

    private static final int START_OF_IMAGE = 0xffd8;
    private static final int START_OF_SCAN = 0xda;
    private static final int RESTART_INTERVAL = 0xdd;
    private static final int FIRST_RESTART = 0xd0;

    /** Encoders flush up to a word after the last sample. More than that means that the decoder has lost step. */
    private static final int MAX_SPARE_BYTES = 4;

    final List<Bytes> tables = new ArrayList<>();

    /** The scan header after its one component's name. */
    final Bytes scanHeader;

    private final Bytes in;
    private final Coding coding;
    private int precision;
    private int restartInterval;
    private int restarts;

    /** The next bits, from the top down, with zeros below them. */
    private long window;

    private int available;
    private boolean afterFf;

    JpegStream(byte[] frame, Coding coding, FrameFormat format) throws IOException {
        in = new Bytes(frame);
        this.coding = coding;
        if (in.u16() != START_OF_IMAGE) {
            throw new IOException("a frame does not start as JPEG does");
        }
        for (int marker = marker(); marker != START_OF_SCAN; marker = marker()) {
            Bytes segment = in.segment();
            if (marker == coding.frameMarker) {
                precision = segment.u8();
                int rows = segment.u16();
                format.requireSame(segment.u16(), rows, segment.u8(), precision);
            } else if (marker == coding.tableMarker) {
                tables.add(segment);
            } else if (marker == RESTART_INTERVAL) {
                restartInterval = 0;
                while (segment.remaining() > 0) {
                    restartInterval = restartInterval << 8 | segment.u8();
                }
            } else if (((marker & 0xf0) == 0xc0 && marker != Coding.HUFFMAN.tableMarker)
                    || marker == Coding.LS.frameMarker) {
                throw new UnsupportedCodingException("another JPEG process than its transfer syntax states");
            }
        }
        scanHeader = in.segment();
        if (precision < 2 || precision > 16 || restartInterval < 0 || scanHeader.u8() != 1) {
            throw new IOException("a JPEG frame has no sound header");
        }
        scanHeader.u8();
    }

    int precision() {
        return precision;
    }

    /** Returns 0 if there are no restarts. */
    int restartInterval() {
        return restartInterval;
    }

    /** Returns the next 1 to 32 bits and leaves them, with zeros for any beyond the end. */
    int peek(int count) throws EOFException {
        if (available < count) {
            fill();
        }
        return (int) (window >>> (Long.SIZE - count));
    }

    /** Reads 0 to 32 bits. */
    int bits(int count) throws EOFException {
        int value = count == 0 ? 0 : peek(count);
        if (available < count) {
            throw new EOFException();
        }
        window <<= count;
        available -= count;
        return value;
    }

    void restart() throws IOException {
        endInterval();
        if (marker() != FIRST_RESTART + restarts++ % 8) {
            throw new IOException("a JPEG frame lacks a restart marker");
        }
    }

    /** Checks that the samples have used up the coded data. */
    void endInterval() throws IOException {
        fill();
        if (available / Byte.SIZE > MAX_SPARE_BYTES) {
            throw new IOException("a JPEG frame holds more than its pixels");
        }
        window = 0;
        available = 0;
        afterFf = false;
    }

    /** Takes bytes up to the next marker. After FF, JPEG stuffs a zero byte and JPEG-LS a zero bit. */
    private void fill() throws EOFException {
        while (available <= Long.SIZE - Byte.SIZE && in.remaining() > 0 && !atMarker()) {
            int next = in.u8();
            available += afterFf ? 7 : 8;
            window |= (long) next << (Long.SIZE - available);
            afterFf = next == 0xff && coding == Coding.LS;
            if (next == 0xff && coding == Coding.HUFFMAN) {
                in.u8();
            }
        }
    }

    private boolean atMarker() {
        return in.peek(0) == 0xff && (coding == Coding.LS ? (in.peek(1) & 0x80) != 0 : in.peek(1) != 0);
    }

    private int marker() throws IOException {
        int code = in.u8();
        if (code != 0xff) {
            throw new IOException("a JPEG frame lacks a marker");
        }
        while (code == 0xff) {
            code = in.u8();
        }
        return code;
    }
}
