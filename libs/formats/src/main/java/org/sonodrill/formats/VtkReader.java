package org.sonodrill.formats;

import java.io.EOFException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.sonodrill.files.BadInputException;

/** Reads the surface in a legacy VTK file of version 1.0 to 5.1, as text or as big-endian binary. */
final class VtkReader {
    private static final String SIGNATURE = "# vtk datafile version";
    private static final double NEWEST_VERSION = 5.1;
    private static final int MAX_WORD = 400;
    private static final int MAX_LINE = 1 << 20;

    private final Path file;
    private final ByteBuffer in;
    private final Polygons polygons;
    private boolean binary;

    /** From version 5 on, cells are two arrays. Before, each was its length and then its corners. */
    private boolean hasOffsets;

    private VtkReader(Path file, byte[] bytes) {
        this.file = file;
        in = ByteBuffer.wrap(bytes);
        polygons = new Polygons(file);
    }

    static Polygons read(Path file, byte[] bytes) throws EOFException {
        VtkReader reader = new VtkReader(file, bytes);
        reader.readHeader();
        reader.readSections();
        return reader.polygons;
    }

    private void readHeader() throws EOFException {
        if (!accept(SIGNATURE)) {
            throw new BadInputException(file, "does not begin as a legacy VTK file does. Export it again.");
        }
        double version = parse(line());
        if (!(version >= 1 && version <= NEWEST_VERSION)) {
            throw new BadInputException(
                    file, "is of version " + version + ", and only 1.0 to 5.1 are read. Save it as .vtp or .stl.");
        }
        hasOffsets = version >= 5;
        polygons.remarks.append(line()).append('\n');
        binary = accept("binary");
        if (!binary) {
            expect("ascii");
        }
        expect("dataset");
        String kind = word();
        if (!kind.equalsIgnoreCase("polydata")) {
            throw notASurface(file, kind);
        }
    }

    static BadInputException notASurface(Path file, String kind) {
        boolean image = kind.equalsIgnoreCase("structured_points") || kind.equalsIgnoreCase("ImageData");
        return new BadInputException(
                file,
                "holds " + Fields.quoted(kind) + ", not a surface (PolyData). "
                        + (image ? "Save the image as NRRD or NIfTI." : "Extract its surface, and save that."));
    }

    private void readSections() throws EOFException {
        for (skipSpace(); in.hasRemaining(); skipSpace()) {
            String section = word();
            switch (section.toLowerCase(Locale.ROOT)) {
                case "field" -> readFields();
                case "points" -> readPoints();
                case "vertices", "lines" -> skipCells();
                case "polygons" -> readCells(VtkCells.POLYGONS);
                case "triangle_strips" -> readCells(VtkCells.STRIPS);
                // Only normals, colours and the like follow.
                case "point_data", "cell_data" -> in.position(in.limit());
                default -> throw misplaced(section, "a section");
            }
        }
    }

    private void readPoints() throws EOFException {
        int count = count();
        polygons.checkTriangles(count / 3);
        ScalarType type = type(line());
        require(3L * count, type);
        for (int n = 0; n < count; n++) {
            polygons.addPoint(value(type), value(type), value(type));
        }
        skipMetadata(3);
    }

    private void readCells(VtkCells kind) throws EOFException {
        int cells = count();
        int size = count();
        line();
        // Four numbers are the most that a triangle takes.
        polygons.checkTriangles(Math.max(cells - 1, size / 4));
        if (hasOffsets) {
            expect("offsets");
            int[] offsets = indices(cells, type(line()));
            expect("connectivity");
            int[] corners = indices(size, type(line()));
            kind.addAll(file, offsets, corners, polygons);
            return;
        }
        int[] all = indices(size, ScalarType.INT32);
        int at = 0;
        for (int cell = 0; cell < cells; cell++) {
            if (at == size || all[at] >= size - at) {
                throw new EOFException();
            }
            kind.add(Arrays.copyOfRange(all, at + 1, at + 1 + all[at]), polygons);
            at += 1 + all[at];
        }
        if (at != size) {
            throw new EOFException();
        }
    }

    private void skipCells() throws EOFException {
        int cells = count();
        int size = count();
        line();
        if (hasOffsets) {
            expect("offsets");
            skip(cells, type(line()));
            skipMetadata(1);
            expect("connectivity");
        }
        skip(size, hasOffsets ? type(line()) : ScalarType.INT32);
        skipMetadata(1);
    }

    /** 3D Slicer may state the coordinate system in a field, as it does in a .vtp file. */
    private void readFields() throws EOFException {
        word();
        for (int left = count(); left > 0; left--) {
            String name = word();
            if (name.equals("NULL_ARRAY")) {
                continue;
            }
            int components = count();
            long values = (long) components * count();
            String type = line();
            if (type.endsWith("string")) {
                for (long n = 0; n < values; n++) {
                    String text = binary ? countedText() : line();
                    if (name.equals("SPACE")) {
                        polygons.remarks.append("SPACE=").append(text).append('\n');
                    }
                }
            } else if (type.equals("bit")) {
                skip(binary ? (values + 7) / 8 : values, ScalarType.UINT8);
            } else {
                skip(values, type(type));
            }
            skipMetadata(components);
        }
    }

    /** The top two bits of the length say whether it takes 8, 4, 2 or 1 bytes. */
    private String countedText() throws EOFException {
        int first = next();
        long length = first & 0x3f;
        for (int more = (8 >> (first >> 6)) - 1; more > 0; more--) {
            length = length << 8 | next();
        }
        int start = in.position();
        skip(length, ScalarType.UINT8);
        return text(start, start + (int) Math.min(length, MAX_WORD));
    }

    /** An empty line ends the block, unless it stands for a component that has no name. */
    private void skipMetadata(int components) throws EOFException {
        if (!accept("metadata")) {
            return;
        }
        line();
        for (String line = line(); !line.isEmpty(); line = in.hasRemaining() ? line() : "") {
            for (int n = 0; n < components && line.equalsIgnoreCase("component_names"); n++) {
                line();
            }
        }
    }

    private int[] indices(int count, ScalarType type) throws EOFException {
        require(count, type);
        int[] indices = new int[count];
        for (int n = 0; n < count; n++) {
            indices[n] = VtkCells.whole(file, value(type));
        }
        skipMetadata(1);
        return indices;
    }

    private void skip(long count, ScalarType type) throws EOFException {
        require(count, type);
        if (binary) {
            in.position(in.position() + (int) count * type.bytes);
            return;
        }
        for (long n = 0; n < count; n++) {
            word();
        }
    }

    private void require(long count, ScalarType type) throws EOFException {
        if (count > (binary ? in.remaining() / type.bytes : (in.remaining() + 1) / 2)) {
            throw new EOFException();
        }
    }

    private double value(ScalarType type) throws EOFException {
        if (!binary) {
            double value = parse(word());
            return type == ScalarType.FLOAT32 ? (float) value : value;
        }
        double value = type.read(in, in.position());
        in.position(in.position() + type.bytes);
        return value;
    }

    private int count() throws EOFException {
        return VtkCells.whole(file, parse(word()));
    }

    private double parse(String word) {
        try {
            // Only spaces separate the words, so a comma can only be a decimal one.
            return Fields.parse(word.replace(',', '.'));
        } catch (NumberFormatException e) {
            throw misplaced(word, "a number");
        }
    }

    private void expect(String keyword) throws EOFException {
        if (!accept(keyword)) {
            throw misplaced(word(), keyword.toUpperCase(Locale.ROOT));
        }
    }

    /** Passes over the keyword, in any letter case, if it comes next. */
    private boolean accept(String keyword) {
        skipSpace();
        int end = Math.min(in.limit(), in.position() + keyword.length());
        boolean found = text(in.position(), end).equalsIgnoreCase(keyword);
        if (found) {
            in.position(end);
        }
        return found;
    }

    private String word() throws EOFException {
        skipSpace();
        int start = in.position();
        do {
            next();
        } while (in.hasRemaining() && !isSpace() && in.position() - start < MAX_WORD);
        return text(start, in.position());
    }

    /** Returns the rest of the line. Binary data begins right after its end. */
    private String line() throws EOFException {
        int start = in.position();
        while (next() != '\n') {
            if (in.position() - start > MAX_LINE) {
                throw new EOFException();
            }
        }
        return text(start, in.position()).strip();
    }

    private void skipSpace() {
        while (in.hasRemaining() && isSpace()) {
            in.get();
        }
    }

    private boolean isSpace() {
        return (in.get(in.position()) & 0xff) <= ' ';
    }

    private int next() throws EOFException {
        if (!in.hasRemaining()) {
            throw new EOFException();
        }
        return in.get() & 0xff;
    }

    private String text(int start, int end) {
        byte[] bytes = new byte[end - start];
        in.get(start, bytes);
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    private ScalarType type(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "char", "signed_char", "vtktypeint8" -> ScalarType.INT8;
            case "unsigned_char", "vtktypeuint8" -> ScalarType.UINT8;
            case "short", "vtktypeint16" -> ScalarType.INT16;
            case "unsigned_short", "vtktypeuint16" -> ScalarType.UINT16;
            case "int", "vtkidtype", "vtktypeint32" -> ScalarType.INT32;
            case "unsigned_int", "vtktypeuint32" -> ScalarType.UINT32;
            case "long", "vtktypeint64" -> ScalarType.INT64;
            case "unsigned_long", "vtktypeuint64" -> ScalarType.UINT64;
            case "float" -> ScalarType.FLOAT32;
            case "double" -> ScalarType.FLOAT64;
            default -> throw misplaced(name, "a type of number");
        };
    }

    private BadInputException misplaced(String found, String expected) {
        return new BadInputException(
                file, "has " + Fields.quoted(found) + " where " + expected + " belongs. Export it again.");
    }
}
