package org.sonodrill.formats;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;

/** Reads PLY, as text or in either byte order, with any further elements and properties. */
final class PlyReader {
    private static final List<String> COORDINATES = List.of("x", "y", "z");

    /** A list has a type for its length as well. */
    private record Property(
            String name, ScalarType type, @Nullable ScalarType lengthType) {}

    private record Element(String name, long count, List<Property> properties) {}

    private final Path file;
    private final ByteBuffer binary;
    private final TextInput text;
    private final Polygons polygons;
    private final List<Element> elements = new ArrayList<>();
    private String format = "";

    private PlyReader(Path file, byte[] bytes) {
        this.file = file;
        binary = ByteBuffer.wrap(bytes);
        text = new TextInput(file, new ByteArrayInputStream(bytes));
        polygons = new Polygons(file);
    }

    static Polygons read(Path file, byte[] bytes) throws IOException {
        PlyReader reader = new PlyReader(file, bytes);
        reader.readHeader();
        reader.checkClaims();
        for (Element element : reader.elements) {
            reader.readElement(element);
        }
        return reader.polygons;
    }

    private void readHeader() throws IOException {
        if (!"ply".equalsIgnoreCase(text.line())) {
            throw new BadInputException(file, "does not begin as a PLY file does. Export it again.");
        }
        for (String line = text.line(); !"end_header".equals(line); line = text.line()) {
            if (line == null) {
                throw new EOFException();
            }
            String[] words = Fields.words(line);
            String keyword = words.length == 0 ? "" : words[0];
            if (line.matches("\\s*format\\s+(ascii|binary_(little|big)_endian)\\s+1(\\.0)?")) {
                format = words[1];
            } else if (line.matches("\\s*element\\s+\\S+\\s+\\d{1,12}")) {
                elements.add(new Element(words[1], Long.parseLong(words[2]), new ArrayList<>()));
            } else if (keyword.equals("property") && !elements.isEmpty() && words.length == 3) {
                elements.get(elements.size() - 1).properties().add(new Property(words[2], type(words[1]), null));
            } else if (keyword.equals("property") && !elements.isEmpty() && words.length == 5) {
                elements.get(elements.size() - 1)
                        .properties()
                        .add(new Property(words[4], type(words[3]), type(words[2])));
            } else if (List.of("format", "element", "property").contains(keyword)) {
                throw new BadInputException(
                        file, "has the faulty header line " + Fields.quoted(line) + ". Export it again.");
            } else {
                polygons.remarks.append(line).append('\n');
            }
        }
        if (format.isEmpty()) {
            throw new BadInputException(file, "has no \"format\" line in its header. Export it again.");
        }
        binary.position((int) text.position());
        binary.order(format.contains("big") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    private void checkClaims() {
        double values = 0;
        for (Element element : elements) {
            values += (double) element.count() * element.properties().size();
            if (element.name().equals("face")) {
                polygons.checkTriangles(element.count());
            }
            List<String> names =
                    element.properties().stream().map(Property::name).toList();
            if (element.name().equals("vertex") && !names.containsAll(COORDINATES)) {
                throw new BadInputException(file, "has vertices without x, y and z. Export it again.");
            }
        }
        if (values > binary.remaining()) {
            throw Payload.cutShort(file);
        }
    }

    private void readElement(Element element) throws IOException {
        double[] point = new double[3];
        for (long n = 0; n < element.count() && !element.properties().isEmpty(); n++) {
            for (Property property : element.properties()) {
                if (property.lengthType() == null) {
                    double value = value(property.type());
                    int axis = COORDINATES.indexOf(property.name());
                    if (axis >= 0) {
                        point[axis] = value;
                    }
                    continue;
                }
                int[] list = list(property.lengthType(), property.type());
                boolean corners = property.name().startsWith("vertex_ind");
                if (corners && element.name().equals("face")) {
                    polygons.addFace(list);
                } else if (corners && element.name().equals("tristrips")) {
                    addStrips(list);
                }
            }
            if (element.name().equals("vertex")) {
                polygons.addPoint(point[0], point[1], point[2]);
            }
        }
    }

    /** -1 ends a strip, and every second triangle of one is listed backwards. */
    private void addStrips(int[] list) {
        int length = 0;
        for (int n = 0; n < list.length; n++) {
            length = list[n] == -1 ? 0 : length + 1;
            if (length >= 3) {
                polygons.addFace(list[n - 1 - length % 2], list[n - 2 + length % 2], list[n]);
            }
        }
    }

    private int[] list(ScalarType lengthType, ScalarType type) throws IOException {
        double length = value(lengthType);
        if (!(length >= 0 && length <= Math.min(binary.remaining(), 3 * Polygons.MAX_TRIANGLES))) {
            throw new EOFException();
        }
        int[] list = new int[(int) length];
        for (int n = 0; n < list.length; n++) {
            list[n] = (int) value(type);
        }
        return list;
    }

    private double value(ScalarType type) throws IOException {
        if (format.equals("ascii")) {
            return text.number();
        }
        if (binary.remaining() < type.bytes) {
            throw new EOFException();
        }
        double value = type.read(binary, binary.position());
        binary.position(binary.position() + type.bytes);
        return value;
    }

    private ScalarType type(String name) {
        return switch (name) {
            case "char", "int8" -> ScalarType.INT8;
            case "uchar", "uint8" -> ScalarType.UINT8;
            case "short", "int16" -> ScalarType.INT16;
            case "ushort", "uint16" -> ScalarType.UINT16;
            case "int", "int32" -> ScalarType.INT32;
            case "uint", "uint32" -> ScalarType.UINT32;
            case "int64" -> ScalarType.INT64;
            case "uint64" -> ScalarType.UINT64;
            case "float", "float32" -> ScalarType.FLOAT32;
            case "double", "float64" -> ScalarType.FLOAT64;
            default ->
                throw new BadInputException(file, "has the unknown type " + Fields.quoted(name) + ". Export it again.");
        };
    }
}
