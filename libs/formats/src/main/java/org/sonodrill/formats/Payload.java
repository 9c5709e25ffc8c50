package org.sonodrill.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;

/** The voxels that a header points to: in its own file, in another, or in many that hold equal shares. */
record Payload(List<Part> parts, Encoding encoding, ScalarType type, ByteOrder order) {
    static final int MAX_FILES = 100_000;
    static final int MAX_SURPLUS = 1 << 20;

    /** No sound header skips further, and sums with it cannot overflow. */
    static final long MAX_SKIP = 1L << 40;

    private static final int PADDING = 16;
    private static final Pattern NUMBERED = Pattern.compile("([^%]*)(%(?:0?[1-9]\\d?)?)[diu]([^%]*)");

    /**
     * One file's share.
     *
     * @param start where the encoded bytes begin
     * @param skip how many decoded bytes precede the voxels; -1 if raw voxels end with the file
     */
    record Part(Path file, long start, long skip) {}

    /** Returns the data file that a detached header names. */
    static Path sibling(Path header, String name) {
        try {
            Path data = header.resolveSibling(name);
            if (Files.isRegularFile(data)) {
                return data;
            }
        } catch (InvalidPathException e) {
            // Then there is no such file.
        }
        throw new BadInputException(
                header,
                "keeps its voxels in " + Fields.quoted(name) + ", which is missing. Copy that file beside the header.");
    }

    /** Returns the data files that a pattern such as {@code slice%03d.raw} names. */
    static List<Path> numbered(Path header, String pattern, double first, double last, double step) {
        Matcher parts = NUMBERED.matcher(pattern);
        double count = Math.floor((last - first) / step) + 1;
        if (!parts.matches() || !(count >= 1 && count <= MAX_FILES)) {
            throw new BadInputException(
                    header, "numbers its data files wrongly. Give a printf pattern, then the first, last and step.");
        }
        List<Path> files = new ArrayList<>();
        for (int n = 0; n < count; n++) {
            String number = String.format(Locale.ROOT, parts.group(2) + "d", (long) (first + n * step));
            files.add(sibling(header, parts.group(1) + number + parts.group(3)));
        }
        return files;
    }

    static BadInputException cutShort(Path file) {
        return new BadInputException(
                file, "is cut short, or its header does not match its content. Copy or export it again.");
    }

    ObjectNode describe() {
        return Json.object()
                .put("encoding", encoding.name().toLowerCase(Locale.ROOT))
                .put("endian", order.equals(ByteOrder.BIG_ENDIAN) ? "big" : "little");
    }

    /** Checks that every file can hold its share, and only then reads them. */
    Voxels read(Path header, int count, List<String> warnings) {
        if (parts.isEmpty() || count % parts.size() != 0) {
            throw new BadInputException(
                    header, "names " + parts.size() + " data files, which does not fit its size. Correct the list.");
        }
        int share = count / parts.size();
        long length = (long) share * (encoding == Encoding.TEXT ? 1 : type.bytes);
        Path current = header;
        try {
            for (Part part : parts) {
                current = part.file();
                boolean plain = encoding == Encoding.RAW || encoding == Encoding.TEXT || encoding == Encoding.HEX;
                long skip = Math.max(0, part.skip());
                if (!encoding.mayHold(current, part.start() + (plain ? skip : 0), length + (plain ? 0 : skip))) {
                    throw cutShort(current);
                }
            }
            Voxels voxels = new Voxels(count);
            boolean surplus = false;
            for (Part part : parts) {
                current = part.file();
                surplus |= readPart(part, share, voxels);
            }
            if (surplus) {
                warnings.add("it holds more data than its header describes. Check that the image looks right.");
            }
            return voxels;
        } catch (EOFException e) {
            throw cutShort(current);
        } catch (IOException e) {
            throw InputFiles.unreadable(current, e);
        }
    }

    /** Returns whether data is left over. */
    private boolean readPart(Part part, int share, Voxels voxels) throws IOException {
        boolean packed = encoding == Encoding.GZIP || encoding == Encoding.ZLIB || encoding == Encoding.BZIP2;
        long start = part.skip() < 0
                ? Files.size(part.file()) - (long) share * type.bytes
                : part.start() + (packed ? 0 : part.skip());
        try (InputStream stored = Encoding.openAt(part.file(), start);
                InputStream in = encoding.decode(part.file(), stored)) {
            if (encoding == Encoding.TEXT) {
                TextInput text = new TextInput(part.file(), in);
                for (int n = 0; n < share; n++) {
                    double value = text.number();
                    voxels.add(type == ScalarType.FLOAT32 ? (float) value : value);
                }
                return false;
            }
            in.skipNBytes(packed ? part.skip() : 0);
            voxels.read(in, share, type, order);
            // Reading on to the end is what makes a decompressor verify its checksum.
            return in.readNBytes(MAX_SURPLUS).length > PADDING;
        }
    }
}
