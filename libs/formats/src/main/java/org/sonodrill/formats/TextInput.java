package org.sonodrill.formats;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;

/** Reads lines and numbers from a file whose text may be followed by binary data, and knows how far it has come. */
final class TextInput {
    /** A Plus sequence keeps about 1 kB for each frame in its header. */
    private static final int MAX_HEADER_BYTES = 64 << 20;

    private static final int MAX_WORD = 400;

    private final Path file;
    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];
    private int at;
    private int end;
    private long position;

    TextInput(Path file, InputStream in) {
        this.file = file;
        this.in = in;
    }

    long position() {
        return position;
    }

    /** Returns the next line of a header without its line end, or null at the end of the file. */
    @Nullable
    String line() throws IOException {
        var line = new ByteArrayOutputStream();
        int c = read();
        if (c < 0) {
            return null;
        }
        for (; c >= 0 && c != '\n'; c = read()) {
            if (position > MAX_HEADER_BYTES) {
                throw new BadInputException(file, "has a header that does not end within 64 MiB. Export it again.");
            }
            line.write(c);
        }
        String text = line.toString(StandardCharsets.UTF_8);
        if (text.indexOf('\ufffd') >= 0) {
            text = line.toString(StandardCharsets.ISO_8859_1);
        }
        return text.substring(text.startsWith("\ufeff") ? 1 : 0).stripTrailing();
    }

    /** Returns the next number, where white space or commas separate them. */
    double number() throws IOException {
        int c = read();
        while (c >= 0 && (c <= ' ' || c == ',')) {
            c = read();
        }
        if (c < 0) {
            throw new EOFException();
        }
        StringBuilder word = new StringBuilder();
        for (; c > ' ' && c != ',' && word.length() < MAX_WORD; c = read()) {
            word.append((char) c);
        }
        try {
            return Fields.parse(word.toString());
        } catch (NumberFormatException e) {
            throw new BadInputException(
                    file, "has " + Fields.quoted(word.toString()) + " where a number belongs. Export it again.", e);
        }
    }

    /** Returns the rest of the text as the bytes that its pairs of hexadecimal digits spell. */
    InputStream hexadecimal() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                int high = digit();
                return high < 0 ? -1 : high << 4 | digit();
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                for (int n = 0; n < length; n++) {
                    int value = read();
                    if (value < 0) {
                        return n == 0 ? -1 : n;
                    }
                    bytes[offset + n] = (byte) value;
                }
                return length;
            }
        };
    }

    private int digit() throws IOException {
        int c = read();
        while (c >= 0 && c <= ' ') {
            c = read();
        }
        if (c >= 0 && Character.digit(c, 16) < 0) {
            throw new IOException("not a hexadecimal digit at byte " + position);
        }
        return c < 0 ? -1 : Character.digit(c, 16);
    }

    private int read() throws IOException {
        if (at == end) {
            at = 0;
            end = Math.max(0, in.read(buffer));
            if (end == 0) {
                return -1;
            }
        }
        position++;
        return buffer[at++] & 0xff;
    }
}
