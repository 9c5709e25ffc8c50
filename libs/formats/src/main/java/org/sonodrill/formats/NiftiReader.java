package org.sonodrill.formats;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Segment;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.imaging.Grid;

/** Reads NIfTI-1 and -2, as one file or as a .hdr and .img pair, gzipped or not. */
final class NiftiReader {
    private static final int MAX_EXTENSION_BYTES = 16 << 20;
    private static final Pattern PAIR = Pattern.compile("(?is)(.*)\\.(?:hdr|img)(?:\\.gz)?");

    /** An entry of the Caret label table, which TotalSegmentator writes. */
    private static final Pattern LABEL = Pattern.compile(
            "<Label\\s[^<>]{0,200}?\\bKey=[\"'](\\d{1,9})[\"'][^<>]{0,200}>\\s*+(?:<!\\[CDATA\\[(.{0,200}?)]]>|([^<]*+))");

    private NiftiReader() {}

    static ImageFile read(Path file) throws IOException {
        NiftiHeader header;
        List<String> extensions;
        Encoding encoding = encodingOf(file);
        try (InputStream stored = Encoding.openAt(file, 0);
                InputStream in = encoding.decode(file, stored)) {
            header = new NiftiHeader(file, in);
            extensions = extensions(header, in);
        }
        int count = Voxels.count(file, header.sizes());
        List<String> warnings = new ArrayList<>();
        Placement placement = header.placement(warnings);
        Grid grid = placement.grid(file, header.sizes());
        Path data = header.holdsData() ? file : partner(file, "img");
        // Raw voxels may begin with gzip's two bytes by chance.
        if (!header.holdsData()) {
            encoding = data.toString().toLowerCase(Locale.ROOT).endsWith(".gz") ? encodingOf(data) : Encoding.RAW;
        }
        var part = new Payload.Part(data, 0, Math.min(header.dataOffset(), Payload.MAX_SKIP));
        Payload payload = new Payload(List.of(part), encoding, header.type(), header.order());
        Voxels voxels = payload.read(file, count, warnings);
        ObjectNode storage = payload.describe()
                .put("qform_code", header.qformCode())
                .put("sform_code", header.sformCode())
                .put("extension", !extensions.isEmpty());
        Values values = header.isScaled()
                ? Values.of(header.type(), voxels, header.slope(), header.intercept())
                : Values.of(header.type(), voxels, 1, 0);
        return new ImageFile(
                header.format(),
                Layout.of(header.sizes()),
                grid,
                placement.doubt(),
                values,
                new Notes(warnings, new Fields(file), labelTable(extensions), storage));
    }

    /** Returns the other file of a pair, given its extension. */
    static Path partner(Path file, String extension) {
        Matcher name = PAIR.matcher(String.valueOf(file.getFileName()));
        if (name.matches()) {
            for (String ending : List.of(extension, extension + ".gz")) {
                for (String spelt : List.of(ending, ending.toUpperCase(Locale.ROOT))) {
                    Path partner = file.resolveSibling(name.group(1) + "." + spelt);
                    if (Files.isRegularFile(partner)) {
                        return partner;
                    }
                }
            }
        }
        throw new BadInputException(
                file, "is half of a .hdr and .img pair, and the ." + extension + " is missing. Keep the two together.");
    }

    private static Encoding encodingOf(Path file) throws IOException {
        return Encoding.isGzip(Encoding.bytesAt(file, 0, 2)) ? Encoding.GZIP : Encoding.RAW;
    }

    private static List<String> extensions(NiftiHeader header, InputStream in) throws IOException {
        long room = header.holdsData() ? header.dataOffset() - header.length() : MAX_EXTENSION_BYTES;
        ByteBuffer bytes = ByteBuffer.wrap(in.readNBytes((int) Math.min(room, MAX_EXTENSION_BYTES)))
                .order(header.order());
        List<String> extensions = new ArrayList<>();
        int at = 4;
        while (at + 8 <= bytes.limit() && bytes.get(0) != 0) {
            int length = bytes.getInt(at);
            if (length < 8 || length > bytes.limit() - at) {
                break;
            }
            extensions.add(new String(bytes.array(), at + 8, length - 8, StandardCharsets.UTF_8));
            at += length;
        }
        return extensions;
    }

    private static List<Segment> labelTable(List<String> extensions) {
        List<Segment> segments = new ArrayList<>();
        Matcher label = LABEL.matcher(String.join("", extensions));
        while (label.find()) {
            String name = label.group(2) != null ? label.group(2) : label.group(3);
            segments.add(new Segment(0, Integer.parseInt(label.group(1)), name.strip()));
        }
        return segments;
    }
}
