package org.sonodrill.formats;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Parses one DICOM file (PS3.5 and PS3.10) as far as its pixels, and stays open there. */
final class DicomFile implements Closeable {
    private static final String IMPLICIT = "1.2.840.10008.1.2";
    private static final String EXPLICIT = "1.2.840.10008.1.2.1";
    private static final String DEFLATED = "1.2.840.10008.1.2.1.99";
    private static final String BIG_ENDIAN = "1.2.840.10008.1.2.2";
    private static final Set<String> SHORT_LENGTHS =
            Set.of(Fields.words("AE AS AT CS DA DS DT FL FD IS LO LT PN SH SL SS ST TM UI UL US"));
    private static final Pattern EXPLICIT_START = Pattern.compile("(?s).{4}[A-Z]{2}");
    private static final int PREAMBLE = 128;
    private static final int PIXEL_DATA = 0x7FE00010;
    private static final int ITEM = 0xFFFEE000;
    private static final int ITEM_END = 0xFFFEE00D;
    private static final int SEQUENCE_END = 0xFFFEE0DD;
    private static final long UNDEFINED = 0xFFFFFFFFL;
    private static final int MAX_DEPTH = 32;
    private static final int MAX_TEXT = 1024;
    private static final int MAX_LONG_TEXT = 16 << 20;
    private static final int MAX_HEADER_BYTES = 256 << 20;
    private static final int MAX_ITEMS = 1_000_000;
    private static final int MAX_FRAGMENT_BYTES = 128 << 20;

    /** The attributes of a data set or of a sequence's item. */
    record Item(Map<DicomTag, String> values, Map<DicomTag, List<Item>> sequences) {
        Item() {
            this(new HashMap<>(), new HashMap<>());
        }

        String text(DicomTag tag) {
            return values.getOrDefault(tag, "");
        }

        /** Adds the values under their tags' names, with a space between the parts of each. */
        Fields addTo(Fields fields) {
            values.forEach((tag, value) -> fields.put(tag.toString(), value.replace('\\', ' ')));
            return fields;
        }

        List<Item> items(DicomTag sequence) {
            return sequences.getOrDefault(sequence, List.of());
        }
    }

    final Item attributes = new Item();

    private final long size;
    private final Inflater inflater = new Inflater(true);
    private InputStream in;
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private long position;
    private long pixelLength = -1;
    private boolean pixelsInWords;
    private int itemCount;

    DicomFile(Path file) throws IOException {
        size = Files.size(file);
        in = new BufferedInputStream(Files.newInputStream(file));
    }

    /** Old archives hold bare data sets, which start with a low element of group 2 or 8. */
    static boolean begins(byte[] start) {
        return hasPreamble(start)
                || (start.length > PREAMBLE
                        && (start[0] == 8 || start[0] == 2)
                        && start[1] == 0
                        && (start[2] & 0xff) <= 0x18
                        && start[3] == 0);
    }

    private static boolean hasPreamble(byte[] start) {
        return start.length >= PREAMBLE + 4
                && new String(start, PREAMBLE, 4, StandardCharsets.ISO_8859_1).equals("DICM");
    }

    /** Reads the attributes. */
    void parse() throws IOException {
        if (hasPreamble(peek(PREAMBLE + 4))) {
            skip(PREAMBLE + 4);
        }
        for (byte[] next = peek(2); next.length == 2 && next[0] == 2 && next[1] == 0; next = peek(2)) {
            element(attributes, true, 0);
        }
        if (syntax().equals(DEFLATED)) {
            in = new BufferedInputStream(new InflaterInputStream(in, inflater));
        }
        order = syntax().equals(BIG_ENDIAN) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        // Some writers state one encoding and use the other, so the first element decides.
        boolean explicit = EXPLICIT_START
                .matcher(new String(peek(6), StandardCharsets.ISO_8859_1))
                .matches();
        while (pixelLength < 0 && !isAtEnd()) {
            element(attributes, explicit, 0);
        }
    }

    /** Zeros follow where a file was padded, or where a copy stopped after its space had been set aside. */
    private boolean isAtEnd() throws IOException {
        byte[] next = peek(Long.BYTES);
        return Arrays.equals(next, new byte[next.length]);
    }

    String syntax() {
        return attributes.values().getOrDefault(DicomTag.TRANSFER_SYNTAX, IMPLICIT);
    }

    boolean hasPixels() {
        return pixelLength >= 0;
    }

    boolean isCompressed() {
        return pixelLength == UNDEFINED
                || !Set.of(IMPLICIT, EXPLICIT, DEFLATED, BIG_ENDIAN).contains(syntax());
    }

    boolean hasFragments() {
        return pixelLength == UNDEFINED;
    }

    /** Returns how many bytes of pixels the file both claims and has room for. */
    long pixelBytes() {
        return syntax().equals(DEFLATED) ? pixelLength : Math.min(pixelLength, size - position);
    }

    /** Says whether pixels of a size would be scrambled by being swapped as 16-bit words. */
    boolean swapsWrongly(int bits) {
        return order.equals(ByteOrder.BIG_ENDIAN) && pixelsInWords && bits != 16;
    }

    void skip(long length) throws IOException {
        in.skipNBytes(length);
        position += length;
    }

    ByteBuffer read(int length) throws IOException {
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new EOFException();
        }
        position += length;
        return ByteBuffer.wrap(bytes).order(order);
    }

    /** Returns the next item of compressed pixels, which must be there. */
    byte[] fragment() throws IOException {
        return nextFragment().orElseThrow(EOFException::new);
    }

    /** Returns the next item of compressed pixels, or nothing after the last. */
    Optional<byte[]> nextFragment() throws IOException {
        int length = fragmentLength();
        return length < 0 ? Optional.empty() : Optional.of(read(length).array());
    }

    /** Moves past all compressed pixels, and returns the number of their items. */
    int skipFragments() throws IOException {
        int count = 0;
        for (int length = fragmentLength(); length >= 0; length = fragmentLength()) {
            skip(length);
            count++;
        }
        return count;
    }

    private int fragmentLength() throws IOException {
        int code = code();
        int length = read(4).getInt();
        if (code == SEQUENCE_END) {
            return -1;
        }
        if (code != ITEM || length < 0 || length > MAX_FRAGMENT_BYTES) {
            throw new IOException("its compressed pixels are not in sound fragments");
        }
        countItem();
        return length;
    }

    private void countItem() throws IOException {
        if (++itemCount > MAX_ITEMS) {
            throw new IOException("it has over a million items");
        }
    }

    @Override
    public void close() throws IOException {
        inflater.end();
        in.close();
    }

    /** Reads one element into an item, and returns false if it was the item's end. */
    private boolean element(Item item, boolean explicit, int depth) throws IOException {
        int code = code();
        String type = explicit && code != ITEM_END ? new String(read(2).array(), StandardCharsets.ISO_8859_1) : "";
        long length;
        if (SHORT_LENGTHS.contains(type)) {
            length = read(2).getChar();
        } else {
            skip(type.isEmpty() ? 0 : 2);
            length = Integer.toUnsignedLong(read(4).getInt());
        }
        if (code == 0 && depth > 0) {
            throw new IOException("a sequence ends in zeros");
        }
        if (position > MAX_HEADER_BYTES) {
            throw new IOException("its header is over the limit of 256 MiB");
        }
        DicomTag tag = DicomTag.of(code);
        if (code == PIXEL_DATA && depth == 0) {
            pixelLength = length;
            pixelsInWords = type.equals("OW");
        } else if (length == UNDEFINED || (tag != null && tag.kind == DicomTag.Kind.SEQUENCE)) {
            // The content of an element of unknown type is always implicit.
            List<Item> items = sequence(length, explicit && !type.equals("UN"), tag != null, depth + 1);
            if (tag != null) {
                item.sequences().put(tag, items);
            }
        } else if (tag == null
                || length == 0
                || length > (tag.kind == DicomTag.Kind.LONG_TEXT ? MAX_LONG_TEXT : MAX_TEXT)) {
            skip(length);
        } else {
            String text = text(tag.kind, read((int) length));
            if (!text.isEmpty()) {
                item.values().put(tag, text);
            }
        }
        return code != ITEM_END;
    }

    private static String text(DicomTag.Kind kind, ByteBuffer value) {
        int length = value.remaining();
        if (kind == DicomTag.Kind.SHORT && length >= Short.BYTES) {
            return Integer.toString(value.getChar());
        }
        if (kind == DicomTag.Kind.LONG && length >= Integer.BYTES) {
            return Integer.toUnsignedString(value.getInt());
        }
        if (kind == DicomTag.Kind.DOUBLE && length >= Double.BYTES) {
            return Double.toString(value.getDouble());
        }
        if (kind == DicomTag.Kind.SHORTS) {
            return value.asCharBuffer().chars().mapToObj(Integer::toString).collect(Collectors.joining(" "));
        }
        // Of DICOM's character sets, these two cover most descriptions, and all numbers and codes.
        byte[] bytes = new byte[length];
        value.get(bytes);
        String text = new String(bytes, StandardCharsets.UTF_8);
        return (text.indexOf('\ufffd') < 0 ? text : new String(bytes, StandardCharsets.ISO_8859_1)).trim();
    }

    private List<Item> sequence(long length, boolean explicit, boolean wanted, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw new IOException("its sequences nest too deeply");
        }
        List<Item> items = new ArrayList<>();
        long end = endOf(length);
        while (position < end) {
            int code = code();
            long itemLength = Integer.toUnsignedLong(read(4).getInt());
            if (code == SEQUENCE_END) {
                break;
            }
            if (code != ITEM) {
                throw new IOException("a sequence holds something that is no item");
            }
            if (!wanted && itemLength != UNDEFINED) {
                skip(itemLength);
                continue;
            }
            Item item = new Item();
            long itemEnd = endOf(itemLength);
            boolean open = true;
            while (open && position < itemEnd) {
                open = element(item, explicit, depth);
            }
            if (wanted) {
                countItem();
                items.add(item);
            }
        }
        return items;
    }

    private long endOf(long length) {
        return length == UNDEFINED ? Long.MAX_VALUE : position + length;
    }

    private int code() throws IOException {
        ByteBuffer bytes = read(4);
        return bytes.getChar(0) << 16 | bytes.getChar(2);
    }

    private byte[] peek(int length) throws IOException {
        in.mark(length);
        byte[] bytes = in.readNBytes(length);
        in.reset();
        return bytes;
    }
}
