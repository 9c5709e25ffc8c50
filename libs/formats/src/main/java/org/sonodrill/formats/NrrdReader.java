package org.sonodrill.formats;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Segment;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.imaging.Grid;

/** Reads NRRD, versions 1 to 5, and the segments that 3D Slicer describes in its key-value pairs. */
final class NrrdReader {
    private static final int MAX_AXES = 16;
    private static final Pattern LIST = Pattern.compile("LIST(\\s+\\d+)?");

    private final Path file;
    private final Fields fields;
    private final Fields pairs;
    private final List<Path> listed = new ArrayList<>();
    private long headerLength;

    private NrrdReader(Path file) {
        this.file = file;
        fields = new Fields(file);
        pairs = new Fields(file);
    }

    static ImageFile read(Path file) throws IOException {
        return afterHeader(file).image();
    }

    /** Reads no images, of which a recording of poses has none. */
    static Optional<PlusSequence> sequence(Path file) throws IOException {
        NrrdReader reader = afterHeader(file);
        return PlusSequence.of(reader.pairs, reader.sizes());
    }

    private long[] sizes() {
        return fields.wholes("sizes", (int) fields.whole("dimension", 1, MAX_AXES));
    }

    private static NrrdReader afterHeader(Path file) throws IOException {
        NrrdReader reader = new NrrdReader(file);
        try (InputStream in = Files.newInputStream(file)) {
            reader.readHeader(new TextInput(file, in));
        }
        return reader;
    }

    private void readHeader(TextInput in) throws IOException {
        String magic = String.valueOf(in.line());
        if (!magic.matches("NRRD(000[1-5]|00\\.01)")) {
            throw new BadInputException(
                    file,
                    "is of the unknown NRRD version " + Fields.quoted(magic) + ". Save it as version 5 or older.");
        }
        boolean listing = false;
        for (String line = in.line(); line != null && !line.isEmpty(); line = in.line()) {
            if (listing) {
                listed.add(Payload.sibling(file, line.strip()));
            } else if (!line.startsWith("#")) {
                add(line);
                listing = LIST.matcher(fields.text("data file").orElse("")).matches();
            }
        }
        headerLength = in.position();
    }

    private void add(String line) {
        int colon = line.indexOf(':');
        int pair = line.indexOf(":=");
        int field = line.indexOf(": ");
        if (pair >= 0 && (field < 0 || pair < field)) {
            pairs.put(line.substring(0, pair), unescaped(line.substring(pair + 2)));
        } else if (colon > 0) {
            fields.putOnce(line.substring(0, colon), line.substring(colon + 1).strip());
        } else {
            throw new BadInputException(
                    file,
                    "has the line " + Fields.quoted(line) + " in its header, which is no field. Export it again.");
        }
    }

    private static String unescaped(String value) {
        return value.replace("\\\\", "\0")
                .replace("\\n", "\n")
                .replace('\0', '\\')
                .strip();
    }

    private ImageFile image() throws IOException {
        long[] sizes = sizes();
        int count = Voxels.count(file, sizes);
        List<String> warnings = new ArrayList<>();
        NrrdSpace space = new NrrdSpace(file, fields, sizes.length);
        int[] spatial = space.spatialAxes();
        boolean colour = spatial[0] > 0
                && (sizes[0] == 3 || sizes[0] == 4)
                && fields.text("kinds").orElse("").matches("(?i)(RGBA?-color|[34]-color|vector)\\s.*");
        Layout layout = new Layout(sizes, spatial, colour);
        Placement placement = space.placement(sizes, warnings);
        Grid grid = placement.grid(file, layout.spatialSizes());
        List<Segment> segments = segments(count / grid.voxelCount());
        ScalarType type = type();
        Encoding encoding = encoding();
        Payload payload = new Payload(parts(encoding), encoding, type, order(type, encoding));
        Voxels voxels = payload.read(file, count, warnings);
        return new ImageFile(
                "NRRD",
                layout,
                grid,
                placement.doubt(),
                Values.of(type, voxels, 1, 0),
                new Notes(
                        warnings,
                        pairs,
                        segments,
                        payload.describe().put("space", fields.text("space").orElse("none"))));
    }

    /** Before Slicer 4.11, each segment had a layer to itself and the value 1. */
    private List<Segment> segments(int layers) {
        List<Segment> segments = new ArrayList<>();
        for (int n = 0; pairs.has("Segment" + n + "_ID") || pairs.has("Segment" + n + "_Name"); n++) {
            String key = "Segment" + n + "_";
            long layer =
                    pairs.wholeOr(pairs.has(key + "LabelValue") && layers == 1 ? 0 : n, key + "Layer", 0, layers - 1L);
            long value = pairs.wholeOr(1, key + "LabelValue", Integer.MIN_VALUE, Integer.MAX_VALUE);
            if (layer < layers) {
                segments.add(
                        new Segment((int) layer, (int) value, pairs.required(pairs.oneOf(key + "Name", key + "ID"))));
            }
        }
        return segments;
    }

    private ScalarType type() {
        return switch (lower("type").replaceAll("\\s+", " ").replaceAll("_t$", "")) {
            case "signed char", "int8" -> ScalarType.INT8;
            case "uchar", "unsigned char", "uint8" -> ScalarType.UINT8;
            case "short", "short int", "signed short", "signed short int", "int16" -> ScalarType.INT16;
            case "ushort", "unsigned short", "unsigned short int", "uint16" -> ScalarType.UINT16;
            case "int", "signed int", "int32" -> ScalarType.INT32;
            case "uint", "unsigned int", "uint32" -> ScalarType.UINT32;
            case "longlong", "long long", "long long int", "signed long long", "signed long long int", "int64" ->
                ScalarType.INT64;
            case "ulonglong", "unsigned long long", "unsigned long long int", "uint64" -> ScalarType.UINT64;
            case "float" -> ScalarType.FLOAT32;
            case "double" -> ScalarType.FLOAT64;
            default -> throw fields.invalid("type", "a type of number, such as short or float");
        };
    }

    private Encoding encoding() {
        return switch (lower("encoding")) {
            case "raw" -> Encoding.RAW;
            case "txt", "text", "ascii" -> Encoding.TEXT;
            case "hex" -> Encoding.HEX;
            case "gz", "gzip" -> Encoding.GZIP;
            case "bz2", "bzip2" -> Encoding.BZIP2;
            default -> throw fields.invalid("encoding", "raw, text, hex, gzip or bzip2");
        };
    }

    private ByteOrder order(ScalarType type, Encoding encoding) {
        if (type.bytes == 1 || encoding == Encoding.TEXT) {
            return ByteOrder.LITTLE_ENDIAN;
        }
        return switch (lower("endian")) {
            case "little" -> ByteOrder.LITTLE_ENDIAN;
            case "big" -> ByteOrder.BIG_ENDIAN;
            default -> throw fields.invalid("endian", "little or big");
        };
    }

    private List<Payload.Part> parts(Encoding encoding) throws IOException {
        long skip = fields.wholeOr(0, "byte skip", encoding == Encoding.RAW ? -1 : 0, Payload.MAX_SKIP);
        long lines = fields.wholeOr(0, "line skip", 0, Payload.MAX_SKIP);
        boolean attached = !fields.has("data file");
        List<Payload.Part> parts = new ArrayList<>();
        for (Path data : attached ? List.of(file) : dataFiles()) {
            long start = attached ? headerLength : 0;
            parts.add(new Payload.Part(data, start + (lines == 0 ? 0 : lengthOfLines(data, start, lines)), skip));
        }
        return parts;
    }

    private static long lengthOfLines(Path data, long start, long lines) throws IOException {
        try (InputStream in = Encoding.openAt(data, start)) {
            TextInput text = new TextInput(data, in);
            for (long n = 0; n < lines; n++) {
                if (text.line() == null) {
                    throw Payload.cutShort(data);
                }
            }
            return text.position();
        }
    }

    private List<Path> dataFiles() {
        String name = fields.required("data file");
        String[] words = Fields.words(name);
        if (!listed.isEmpty()) {
            return listed;
        }
        if (words.length >= 4 && words[0].contains("%")) {
            double[] range = fields.numbers("data file", String.join(" ", words[1], words[2], words[3]), 3);
            return Payload.numbered(file, words[0], range[0], range[1], range[2]);
        }
        return List.of(Payload.sibling(file, name));
    }

    private String lower(String name) {
        return fields.required(name).toLowerCase(Locale.ROOT);
    }
}
