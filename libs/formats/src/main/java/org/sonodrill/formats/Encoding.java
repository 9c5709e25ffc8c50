package org.sonodrill.formats;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/** How voxels are packed into a file, and what can be known of their length without unpacking them. */
enum Encoding {
    RAW,
    TEXT,
    HEX,
    GZIP,
    ZLIB,
    BZIP2;

    private static final int BUFFER = 1 << 16;
    private static final int GZIP_HEADER = 10;
    private static final long BZIP2_END = 0x177245385090L;

    /** Deflate packs at most 258 bytes into two bits. */
    private static final int BEST_DEFLATE_RATIO = 1032;

    /** Up to this length, unpacking finds a cut soon enough. */
    private static final long QUICK_BYTES = 16 << 20;

    static boolean isGzip(byte[] start) {
        return start.length > 1 && start[0] == 0x1f && start[1] == (byte) 0x8b;
    }

    static InputStream openAt(Path file, long start) throws IOException {
        var channel = Files.newByteChannel(file);
        return new BufferedInputStream(Channels.newInputStream(channel.position(start)), BUFFER);
    }

    static byte[] bytesAt(Path file, long start, int length) throws IOException {
        try (var channel = Files.newByteChannel(file)) {
            return Channels.newInputStream(channel.position(start)).readNBytes(length);
        }
    }

    InputStream decode(Path file, InputStream in) throws IOException {
        return switch (this) {
            case RAW, TEXT -> in;
            case HEX -> new TextInput(file, in).hexadecimal();
            case GZIP -> new GZIPInputStream(in, BUFFER);
            case ZLIB -> new InflaterInputStream(in);
            case BZIP2 -> new BZip2CompressorInputStream(in, true);
        };
    }

    /** Returns false only if the file, from the start on, cannot unpack to this many bytes (for text, numbers). */
    boolean mayHold(Path file, long start, long length) throws IOException {
        long stored = Files.size(file) - start;
        return switch (this) {
            case RAW -> stored >= length;
            case TEXT, HEX -> (stored + 1) / 2 >= length;
            case ZLIB -> stored * BEST_DEFLATE_RATIO >= length;
            case GZIP ->
                stored * BEST_DEFLATE_RATIO >= length
                        && (length <= QUICK_BYTES || trailerAgrees(file, length) || hasSecondMember(file, start));
            case BZIP2 -> stored > 0 && (length <= QUICK_BYTES || endsAsBzip2(file));
        };
    }

    /** A gzip member ends in its unpacked length, modulo 2³². Padding may follow the data, and the member. */
    private static boolean trailerAgrees(Path file, long length) throws IOException {
        ByteBuffer tail = ByteBuffer.wrap(tail(file, BUFFER)).order(ByteOrder.LITTLE_ENDIAN);
        int last = tail.limit() - 4;
        return (last >= 0 && Integer.toUnsignedLong(tail.getInt(last) - (int) length) < Payload.MAX_SURPLUS)
                || IntStream.range(0, last).anyMatch(at -> tail.getInt(at) == (int) length);
    }

    /** Parallel compressors write many members, and then the last length says nothing of the whole. */
    private static boolean hasSecondMember(Path file, long start) throws IOException {
        byte[] bytes = new byte[BUFFER + GZIP_HEADER];
        try (InputStream in = openAt(file, start + 1)) {
            int kept = 0;
            for (int got; (got = in.readNBytes(bytes, kept, BUFFER)) > 0; ) {
                int end = kept + got;
                for (int at = 0; at < end - GZIP_HEADER; at++) {
                    if (bytes[at] == 0x1f && isMemberHeader(bytes, at)) {
                        return true;
                    }
                }
                kept = Math.min(end, GZIP_HEADER);
                System.arraycopy(bytes, end - kept, bytes, 0, kept);
            }
        }
        return false;
    }

    private static boolean isMemberHeader(byte[] bytes, int at) {
        int system = bytes[at + 9];
        return bytes[at + 1] == (byte) 0x8b
                && bytes[at + 2] == 8
                && (bytes[at + 3] & 0xe0) == 0
                && (bytes[at + 8] & ~6) == 0
                && system >= -1
                && system < 20;
    }

    /** The end mark is not aligned to a byte. */
    private static boolean endsAsBzip2(Path file) throws IOException {
        var tail = new BigInteger(1, tail(file, 64));
        return IntStream.range(0, tail.bitLength())
                .anyMatch(shift -> (tail.shiftRight(shift).longValue() & 0xffffffffffffL) == BZIP2_END);
    }

    private static byte[] tail(Path file, int length) throws IOException {
        return bytesAt(file, Math.max(0, Files.size(file) - length), length);
    }
}
