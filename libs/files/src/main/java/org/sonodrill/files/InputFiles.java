package org.sonodrill.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Opens the user's files, and says in their words why one cannot be read. */
public final class InputFiles {
    private static final int MAX_TEXT_BYTES = 256 << 20;

    private static final String WINDOWS_1252 = IntStream.range(0, 256)
            .mapToObj(code -> new String(new byte[] {(byte) code}, Charset.forName("windows-1252")))
            .collect(Collectors.joining());

    private InputFiles() {}

    /** Returns a whole file, unless it is empty or longer than the limit. */
    public static byte[] bytes(Path file, int limit) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file, "is a folder. Name a file in it.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            // A pipe has no size, so the read is limited too.
            byte[] bytes = Files.size(file) > limit ? null : in.readNBytes(limit + 1);
            if (bytes == null || bytes.length > limit) {
                throw new BadInputException(
                        file, "is larger than the limit of " + (limit >> 20) + " MiB. Is it the right file?");
            }
            if (bytes.length == 0) {
                throw new BadInputException(file, "is empty. Save or copy it again.");
            }
            return bytes;
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    /** Returns a text file in UTF-8, UTF-16, UTF-32 or Windows-1252, with every line end as {@code \n}. */
    public static String text(Path file) {
        return text(file, MAX_TEXT_BYTES);
    }

    static String text(Path file, int limit) {
        return text(file, bytes(file, limit));
    }

    static String text(Path file, byte[] bytes) {
        return rawText(file, bytes)
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    /** Says whether no byte has to be guessed at as Windows-1252. */
    static boolean isUnicode(byte[] bytes) {
        return !charset(bytes)
                .newDecoder()
                .decode(ByteBuffer.wrap(bytes), CharBuffer.allocate(bytes.length), true)
                .isError();
    }

    /** Decodes a file's bytes as {@link #text} does, and keeps its line ends. */
    public static String rawText(Path file, byte[] bytes) {
        CharsetDecoder decoder = charset(bytes).newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        // Byte by byte, so that one stray byte does not spoil the rest of a Unicode file.
        while (decoder.decode(in, out, true).isError()) {
            out.put(WINDOWS_1252.charAt(in.get() & 0xff));
        }
        String text = out.flip().toString();
        if (text.indexOf('\0') >= 0) {
            String kind = text.startsWith("PK") ? "is a workbook or a zip archive, not text" : "is not text";
            throw new BadInputException(file, kind + ". Save it as plain text in UTF-8.");
        }
        int start = 0;
        while (text.startsWith("\uFEFF", start)) {
            start++;
        }
        // Old Windows tools end a file with Ctrl-Z.
        return text.substring(start, text.length() - (text.endsWith("\u001a") ? 1 : 0));
    }

    public static BadInputException unreadable(Path file, IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return new BadInputException(file, "does not exist. Check the path.", cause);
        }
        if (cause instanceof AccessDeniedException) {
            return new BadInputException(file, "may not be read. Check its permissions.", cause);
        }
        return new BadInputException(
                file, "is damaged or cannot be read (" + cause.getMessage() + "). Copy or export it again.", cause);
    }

    private static Charset charset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.equals("fffe0000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.equals("0000feff")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("fffe.*|(?!00)..00(?!00)..00")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("feff.*|00(?!00)..00(?!00)..") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
    }
}
