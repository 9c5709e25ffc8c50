package org.sonodrill.formats.codec;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** JPEG 2000 (ITU-T T.800) with one component: reads the codestream's markers (annex A) and puts its tiles together. */
final class Jpeg2000 {
    private static final int START_OF_CODESTREAM = 0xff4f;
    private static final int CAPABILITIES = 0xff50;
    private static final int SIZE = 0xff51;
    private static final int REGION_OF_INTEREST = 0xff5e;
    private static final int PROGRESSION_CHANGE = 0xff5f;
    private static final int PACKED_HEADERS = 0xff60;
    private static final int PACKED_TILE_HEADERS = 0xff61;
    private static final int START_OF_TILE = 0xff90;
    private static final int START_OF_DATA = 0xff93;
    private static final int CODESTREAM_BOX = 0x6a703263;
    private static final int TILE_HEADER_BYTES = 12;
    private static final int MAX_PRECISION = 16;
    private static final int MAX_OFFSET = 1 << 30;

    /** What the parts of one tile hold: marker segments by their marker, and packets. */
    private record TileParts(Map<Integer, byte[]> segments, ByteArrayOutputStream packets) {}

    private final Box image;
    private final long tileWidth;
    private final long tileHeight;
    private final long tileX0;
    private final long tileY0;
    private final int precision;
    private final boolean signed;

    private Jpeg2000(Bytes size, FrameFormat format) throws IOException {
        size.u16();
        long x1 = size.u32();
        long y1 = size.u32();
        long x0 = size.u32();
        long y0 = size.u32();
        tileWidth = size.u32();
        tileHeight = size.u32();
        tileX0 = size.u32();
        tileY0 = size.u32();
        int components = size.u16();
        int depth = size.u8();
        precision = (depth & 0x7f) + 1;
        signed = depth > 0x7f;
        format.requireSame(x1 - x0, y1 - y0, components, precision);
        if (size.u16() != 0x0101 || precision > MAX_PRECISION || Math.max(x1, y1) > MAX_OFFSET) {
            throw new UnsupportedCodingException("JPEG 2000 that is subsampled, far off its origin or of over 16 bits");
        }
        if (tileX0 > x0 || tileY0 > y0 || tileX0 + tileWidth <= x0 || tileY0 + tileHeight <= y0) {
            throw new IOException("the tiles of a JPEG 2000 frame miss its pixels");
        }
        image = new Box((int) x0, (int) y0, (int) x1, (int) y1);
    }

    static int[] decode(byte[] frame, FrameFormat format) throws IOException {
        Bytes in = codestream(new Bytes(frame));
        if (in.u16() != START_OF_CODESTREAM || in.u16() != SIZE) {
            throw new IOException("a frame does not start as JPEG 2000 does");
        }
        var decoder = new Jpeg2000(in.segment(), format);
        Map<Integer, byte[]> main = new HashMap<>();
        readSegments(in, START_OF_TILE, main);
        int[] samples = decoder.assemble(main, readTiles(in));
        return format.withSign(samples, decoder.precision);
    }

    /** DICOM forbids the boxes of a .jp2 file around the codestream, but some writers keep them. */
    private static Bytes codestream(Bytes in) throws IOException {
        while (in.peek(0) == 0) {
            long length = in.u32();
            if (in.u32() == CODESTREAM_BOX) {
                in.take(length == 1 ? Long.BYTES : 0);
                break;
            }
            in.take(length - Long.BYTES);
        }
        return in;
    }

    private static void readSegments(Bytes in, int until, Map<Integer, byte[]> segments) throws IOException {
        while (!in.startsWith(until)) {
            int marker = in.u16();
            switch (marker) {
                case CAPABILITIES -> throw new UnsupportedCodingException("high-throughput JPEG 2000");
                case REGION_OF_INTEREST -> throw new UnsupportedCodingException("a region of interest of JPEG 2000");
                case PROGRESSION_CHANGE -> throw new UnsupportedCodingException("a change of progression of JPEG 2000");
                case PACKED_HEADERS, PACKED_TILE_HEADERS ->
                    throw new UnsupportedCodingException("packed packet headers of JPEG 2000");
                default -> {
                    if (marker >> 8 != 0xff) {
                        throw new IOException("a JPEG 2000 frame lacks a marker");
                    }
                    var content = new ByteArrayOutputStream();
                    in.segment().copyTo(content);
                    segments.put(marker, content.toByteArray());
                }
            }
        }
    }

    private static Map<Integer, TileParts> readTiles(Bytes in) throws IOException {
        Map<Integer, TileParts> tiles = new TreeMap<>();
        while (in.startsWith(START_OF_TILE)) {
            Bytes header = in.take(TILE_HEADER_BYTES);
            header.u32();
            TileParts tile = tiles.computeIfAbsent(
                    header.u16(), index -> new TileParts(new HashMap<>(), new ByteArrayOutputStream()));
            long length = header.u32();
            // The last part need not state its length.
            Bytes part = in.take(length == 0 ? in.remaining() : length - TILE_HEADER_BYTES);
            if (part.remaining() > 0) {
                readSegments(part, START_OF_DATA, tile.segments());
                part.u16();
                part.copyTo(tile.packets());
            }
        }
        return tiles;
    }

    private int[] assemble(Map<Integer, byte[]> main, Map<Integer, TileParts> tiles) throws IOException {
        long across = (image.x1() - tileX0 + tileWidth - 1) / tileWidth;
        long down = (image.y1() - tileY0 + tileHeight - 1) / tileHeight;
        if (tiles.size() != across * down || tiles.keySet().stream().anyMatch(index -> index >= tiles.size())) {
            throw new EOFException();
        }
        int[] samples = new int[image.width() * image.height()];
        int half = 1 << (precision - 1);
        for (var tile : tiles.entrySet()) {
            long left = tileX0 + tile.getKey() % across * tileWidth;
            long top = tileY0 + tile.getKey() / across * tileHeight;
            Box box = image.within(left, top, left + tileWidth, top + tileHeight);
            var style = new CodingStyle(main, tile.getValue().segments(), precision);
            style.requireModest(image);
            double[] values =
                    Tile.decode(box, style, new Bytes(tile.getValue().packets().toByteArray()));
            for (int y = 0; y < box.height(); y++) {
                int row = (box.y0() + y - image.y0()) * image.width() + box.x0() - image.x0();
                for (int x = 0; x < box.width(); x++) {
                    int value = (int) Math.rint(values[y * box.width() + x]);
                    samples[row + x] = Math.max(-half, Math.min(half - 1, value)) + (signed ? 0 : half);
                }
            }
        }
        return samples;
    }
}
