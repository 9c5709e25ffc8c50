package org.sonodrill.formats;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.sonodrill.files.BadInputException;

/** Decodes the arrays of a VTK XML file: text, base64 or raw; in place or appended; plain, zlib or LZ4. */
final class VtpArrays {
    private static final int MAX_STRING_BYTES = 256;

    /** An array's attributes, and the text of its element. */
    record Stored(Fields attributes, StringBuilder text) {}

    interface Values {
        double next() throws IOException;
    }

    private final Path file;
    private final Fields document;
    private final byte[] bytes;
    private final int appendedAt;
    private final ByteOrder order;
    private final ScalarType headerType;

    /** Takes the attributes of the root and of the appended data, the whole file, and where that data begins. */
    VtpArrays(Fields document, byte[] bytes, int appendedAt) {
        this.document = document;
        this.bytes = bytes;
        this.appendedAt = appendedAt;
        file = document.file();
        order = switch (document.text("byte_order").orElse("LittleEndian")) {
            case "LittleEndian" -> ByteOrder.LITTLE_ENDIAN;
            case "BigEndian" -> ByteOrder.BIG_ENDIAN;
            default -> throw document.invalid("byte_order", "LittleEndian or BigEndian");
        };
        headerType = document.has("header_type") ? type(document, "header_type") : ScalarType.UINT32;
    }

    /** Opens an array that must hold so many numbers. */
    Values open(Stored array, long count) throws IOException {
        ScalarType type = type(array.attributes, "type");
        if (isText(array)) {
            if (count > (array.text.length() + 1) / 2) {
                throw new EOFException();
            }
            TextInput text = new TextInput(file, inPlace(array));
            return () -> type == ScalarType.FLOAT32 ? (float) text.number() : text.number();
        }
        byte[] data = binary(array, count * type.bytes, count * type.bytes);
        InputStream in = new ByteArrayInputStream(data);
        return () -> read(in, type);
    }

    int[] indices(Stored array, int count) throws IOException {
        Values values = open(array, count);
        int[] indices = new int[count];
        for (int n = 0; n < count; n++) {
            indices[n] = VtkCells.whole(file, values.next());
        }
        return indices;
    }

    /** Returns an array's first string. Even as text, that is stored as the codes of its characters and a zero. */
    String string(Stored array) throws IOException {
        Values codes;
        if (isText(array)) {
            codes = new TextInput(file, inPlace(array))::number;
        } else {
            InputStream in = new ByteArrayInputStream(binary(array, 0, MAX_STRING_BYTES));
            codes = in::read;
        }
        StringBuilder text = new StringBuilder();
        for (double code = codes.next(); code > 0 && text.length() < MAX_STRING_BYTES; code = codes.next()) {
            text.append((char) code);
        }
        return text.toString();
    }

    /** Unpacks nothing unless the length that the array claims is within the bounds. */
    private byte[] binary(Stored array, long minLength, long maxLength) throws IOException {
        InputStream in = encoded(array);
        if (document.text("compressor").orElse("").isEmpty()) {
            return take(in, within(size(in), minLength, maxLength));
        }
        int blocks = size(in);
        int blockLength = size(in);
        int partial = size(in);
        int lastLength = partial == 0 ? blockLength : partial;
        within(blocks == 0 ? 0 : (blocks - 1L) * blockLength + lastLength, minLength, maxLength);
        within(blocks, 0, maxLength);
        IntStream.Builder packedLengths = IntStream.builder();
        for (int n = 0; n < blocks; n++) {
            packedLengths.add(size(in));
        }
        var data = new ByteArrayOutputStream();
        int block = 0;
        for (int packedLength : packedLengths.build().toArray()) {
            try (InputStream unpacked = unpack(new ByteArrayInputStream(take(in, packedLength)))) {
                data.write(take(unpacked, ++block == blocks ? lastLength : blockLength));
                // Reading on to the end is what makes zlib verify its checksum.
                if (unpacked.read() >= 0) {
                    throw new EOFException();
                }
            }
        }
        return data.toByteArray();
    }

    private InputStream unpack(InputStream block) {
        return switch (document.required("compressor")) {
            case "vtkZLibDataCompressor" -> new InflaterInputStream(block);
            case "vtkLZ4DataCompressor" -> new BlockLZ4CompressorInputStream(block);
            default ->
                throw new BadInputException(
                        file,
                        "is compressed by " + Fields.quoted(document.required("compressor"))
                                + ". Save it with zlib, LZ4 or no compression.");
        };
    }

    private InputStream encoded(Stored array) throws EOFException {
        return switch (array.attributes.required("format")) {
            case "binary" -> new Base64Runs(inPlace(array));
            case "appended" -> {
                long start = appendedAt + array.attributes.whole("offset", 0, Payload.MAX_SKIP);
                if (start > bytes.length) {
                    throw new EOFException();
                }
                InputStream in = new ByteArrayInputStream(bytes, (int) start, bytes.length - (int) start);
                yield document.required("encoding").equals("raw") ? in : new Base64Runs(in);
            }
            default -> throw array.attributes.invalid("format", "ascii, binary or appended");
        };
    }

    private int size(InputStream in) throws IOException {
        return within((long) read(in, headerType), 0, Integer.MAX_VALUE);
    }

    private double read(InputStream in, ScalarType type) throws IOException {
        return type.read(ByteBuffer.wrap(take(in, type.bytes)).order(order), 0);
    }

    /** Takes memory as the bytes arrive, so a false length costs none. */
    private static byte[] take(InputStream in, int length) throws IOException {
        byte[] taken = in.readNBytes(length);
        within(taken.length, length, length);
        return taken;
    }

    private static int within(long length, long min, long max) throws EOFException {
        if (length < min || length > max) {
            throw new EOFException();
        }
        return (int) length;
    }

    private static boolean isText(Stored array) {
        return array.attributes.required("format").equals("ascii");
    }

    private static InputStream inPlace(Stored array) {
        return new ByteArrayInputStream(array.text.toString().getBytes(StandardCharsets.ISO_8859_1));
    }

    private static ScalarType type(Fields attributes, String name) {
        String given = attributes.required(name);
        return Arrays.stream(ScalarType.values())
                .filter(type -> type.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> attributes.invalid(name, "a type of number"));
    }

    /** VTK pads a header and its data each by itself, and the JDK's decoder stops at the first padding. */
    private static final class Base64Runs extends InputStream {
        private final InputStream in;
        private final byte[] letters = new byte[4];
        private final byte[] decoded = new byte[3];
        private int at;
        private int end;

        Base64Runs(InputStream in) {
            this.in = in;
        }

        @Override
        public int read() throws IOException {
            if (at == end) {
                for (int n = 0; n < letters.length; ) {
                    int letter = in.read();
                    if (letter < 0) {
                        return -1;
                    }
                    if (letter > ' ') {
                        letters[n++] = (byte) letter;
                    }
                }
                try {
                    end = Base64.getDecoder().decode(letters, decoded);
                } catch (IllegalArgumentException e) {
                    throw new IOException("its base64 is faulty", e);
                }
                at = 0;
            }
            return decoded[at++] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            for (int n = 0; n < length; n++) {
                int value = read();
                if (value < 0) {
                    return n == 0 ? -1 : n;
                }
                into[offset + n] = (byte) value;
            }
            return length;
        }
    }
}
