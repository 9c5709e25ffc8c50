package org.sonodrill.formats;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/** Reads MetaImage (.mha and .mhd), whose coordinates are LPS by ITK's convention. */
final class MetaImageReader {
    private static final int MAX_AXES = 10;
    private static final String DATA_FILE = "ElementDataFile";

    private final Path file;
    private final Fields fields;
    private final List<Path> listed = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private long headerLength;

    private MetaImageReader(Path file) {
        this.file = file;
        fields = new Fields(file);
    }

    static ImageFile read(Path file) throws IOException {
        return afterHeader(file).image();
    }

    /** Reads no images, of which a recording of poses has none. */
    static Optional<PlusSequence> sequence(Path file) throws IOException {
        Fields fields = afterHeader(file).fields;
        return PlusSequence.of(fields, fields.wholes("DimSize", (int) fields.whole("NDims", 1, MAX_AXES)));
    }

    private static MetaImageReader afterHeader(Path file) throws IOException {
        MetaImageReader reader = new MetaImageReader(file);
        try (InputStream in = Files.newInputStream(file)) {
            reader.readHeader(new TextInput(file, in));
        }
        return reader;
    }

    private void readHeader(TextInput in) throws IOException {
        for (String line; !fields.has(DATA_FILE) && (line = in.line()) != null; ) {
            int mark = line.indexOf('=') >= 0 ? line.indexOf('=') : line.indexOf(':');
            if (mark > 0) {
                fields.put(
                        line.substring(0, mark).strip(),
                        line.substring(mark + 1).strip());
            }
        }
        headerLength = in.position();
        if (fields.required(DATA_FILE).matches("(?i)LIST(\\s+\\d+D?)?")) {
            for (String line = in.line(); line != null; line = in.line()) {
                if (!line.isBlank()) {
                    listed.add(Payload.sibling(file, line.strip()));
                }
            }
        }
    }

    private ImageFile image() throws IOException {
        if (!fields.text("ObjectType").orElse("Image").equalsIgnoreCase("Image")) {
            throw fields.invalid("ObjectType", "Image");
        }
        int rank = (int) fields.whole("NDims", 1, MAX_AXES);
        long[] sizes = fields.wholes("DimSize", rank);
        if (sizes[0] == 0 && fields.has("Seq_Frame0000_Timestamp")) {
            throw new BadInputException(file, "is a sequence of tracking data without images. Name one with images.");
        }
        long channels = fields.wholeOr(1, "ElementNumberOfChannels", 1, Voxels.MAX_VALUES);
        Layout layout = channels == 1
                ? Layout.of(sizes)
                : new Layout(
                        LongStream.concat(LongStream.of(channels), LongStream.of(sizes))
                                .toArray(),
                        IntStream.rangeClosed(1, Math.min(3, rank)).toArray(),
                        channels == 3 || channels == 4);
        int count = Voxels.count(file, layout.sizes());
        Placement placement = placement(rank);
        Grid grid = placement.grid(file, sizes);
        double slope = number("ElementToIntensityFunctionSlope", 1);
        double intercept = number("ElementToIntensityFunctionOffset", 0);
        if (slope != 1 || intercept != 0) {
            warnings.add("its values are scaled by its ElementToIntensityFunction, which other programs may ignore.");
        }
        ScalarType type = type();
        Payload payload = payload(type, sizes[rank - 1]);
        Voxels voxels = payload.read(file, count, warnings);
        return new ImageFile(
                "MetaImage",
                layout,
                grid,
                placement.doubt(),
                Values.of(type, voxels, slope, intercept),
                new Notes(warnings, fields, List.of(), payload.describe()));
    }

    private Placement placement(int rank) {
        String spacingKey = fields.oneOf("ElementSpacing", "ElementSize");
        String originKey = fields.oneOf("Origin", "Offset", "Position");
        String matrixKey = fields.oneOf("TransformMatrix", "Rotation", "Orientation");
        Vec3[] steps = {Vec3.X, Vec3.Y, Vec3.Z};
        boolean turned = false;
        for (int axis = 0; axis < Math.min(3, rank); axis++) {
            if (fields.has(matrixKey)) {
                Vec3 direction = vector(fields.numbers(matrixKey, rank * rank), axis * rank, rank);
                turned |= direction.distanceTo(steps[axis]) > 0;
                steps[axis] = direction;
            }
            steps[axis] = steps[axis].times(fields.has(spacingKey) ? fields.numbers(spacingKey, rank)[axis] : 1);
        }
        Vec3 origin = fields.has(originKey) ? vector(fields.numbers(originKey, rank), 0, rank) : Vec3.ZERO;
        Placement placement = Placement.of(origin, steps[0], steps[1], steps[2])
                .scaled(Lengths.metresPer(file, fields.text("DistanceUnits").orElse("")))
                .mapped(CoordinateSystem.LPS::toRas);
        // The letters name where each axis comes from, so the identity is RAI. ITK writes them, and ignores them.
        String letters = fields.text("AnatomicalOrientation").orElse("").toUpperCase(Locale.ROOT);
        boolean lettered = letters.matches("[RLAPSI]{3}.*");
        if (lettered && !turned && !letters.startsWith("RAI")) {
            return placement.doubted("has the AnatomicalOrientation " + letters.substring(0, 3)
                    + ", which its TransformMatrix does not bear out");
        }
        if (!fields.has(spacingKey)) {
            return placement.doubted("states no voxel size (it has no ElementSpacing)");
        }
        return lettered || fields.has(matrixKey)
                ? placement
                : placement.doubted("states no orientation (it has no TransformMatrix)");
    }

    private static Vec3 vector(double[] numbers, int from, int rank) {
        double[] v = Arrays.copyOf(Arrays.copyOfRange(numbers, from, from + rank), 3);
        return new Vec3(v[0], v[1], v[2]);
    }

    private ScalarType type() {
        return switch (fields.required("ElementType").toUpperCase(Locale.ROOT).replace("_ARRAY", "")) {
            case "MET_CHAR", "MET_ASCII_CHAR" -> ScalarType.INT8;
            case "MET_UCHAR" -> ScalarType.UINT8;
            case "MET_SHORT" -> ScalarType.INT16;
            case "MET_USHORT" -> ScalarType.UINT16;
            case "MET_INT", "MET_LONG" -> ScalarType.INT32;
            case "MET_UINT", "MET_ULONG" -> ScalarType.UINT32;
            case "MET_LONG_LONG" -> ScalarType.INT64;
            case "MET_ULONG_LONG" -> ScalarType.UINT64;
            case "MET_FLOAT" -> ScalarType.FLOAT32;
            case "MET_DOUBLE" -> ScalarType.FLOAT64;
            default -> throw fields.invalid("ElementType", "a type of number, such as MET_SHORT");
        };
    }

    private Payload payload(ScalarType type, long slices) throws IOException {
        Encoding encoding = !flag("BinaryData", true)
                ? Encoding.TEXT
                : flag("CompressedData", false) ? Encoding.ZLIB : Encoding.RAW;
        boolean local = fields.required(DATA_FILE).equalsIgnoreCase("LOCAL");
        List<Path> files = local ? List.of(file) : dataFiles(slices);
        long skip = fields.wholeOr(0, "HeaderSize", -1, Payload.MAX_SKIP);
        long start = skip > 0 ? skip : local ? headerLength : 0;
        if (encoding == Encoding.ZLIB && !files.isEmpty()) {
            long packed = files.size() == 1 ? fields.wholeOr(0, "CompressedDataSize", 0, Payload.MAX_SKIP) : 0;
            long size = Files.size(files.get(0));
            if (size - start < packed) {
                throw Payload.cutShort(files.get(0));
            }
            start = skip < 0 && packed > 0 ? size - packed : start;
            encoding = Encoding.isGzip(Encoding.bytesAt(files.get(0), start, 2)) ? Encoding.GZIP : encoding;
        }
        List<Payload.Part> parts = new ArrayList<>();
        for (Path data : files) {
            parts.add(new Payload.Part(data, start, skip < 0 && encoding == Encoding.RAW ? -1 : 0));
        }
        boolean big = flag(fields.oneOf("BinaryDataByteOrderMSB", "ElementByteOrderMSB"), false);
        return new Payload(parts, encoding, type, big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    private List<Path> dataFiles(long slices) {
        String name = fields.required(DATA_FILE);
        if (!listed.isEmpty()) {
            return listed;
        }
        if (!name.matches(".*%\\d*[diu].*")) {
            return List.of(Payload.sibling(file, name));
        }
        String[] words = Fields.words(name);
        int given = 0;
        while (given < 3 && given < words.length - 1 && words[words.length - 1 - given].matches("-?\\d+")) {
            given++;
        }
        double[] range = Arrays.stream(words, words.length - given, words.length)
                .mapToDouble(Double::parseDouble)
                .toArray();
        double first = given > 0 ? range[0] : 1;
        return Payload.numbered(
                file,
                String.join(" ", Arrays.copyOf(words, words.length - given)),
                first,
                given > 1 ? range[1] : first + (double) slices - 1,
                given > 2 ? range[2] : 1);
    }

    private double number(String name, double absent) {
        double value = fields.has(name) ? fields.numbers(name, 1)[0] : absent;
        if (!Double.isFinite(value)) {
            throw fields.invalid(name, "a finite number");
        }
        return value;
    }

    private boolean flag(String name, boolean absent) {
        String value = fields.text(name).orElse(String.valueOf(absent));
        if (!value.matches("(?i)t|true|1|f|false|0")) {
            throw fields.invalid(name, "True or False");
        }
        return value.matches("(?i)[t1].*");
    }
}
