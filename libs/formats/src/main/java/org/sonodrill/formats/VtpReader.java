package org.sonodrill.formats;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads the surface in VTK's XML PolyData. Of the document it keeps only the arrays that make that surface. */
final class VtpReader extends DefaultHandler {
    private static final int MAX_DEPTH = 16;
    private static final int MAX_PIECES = 10_000;

    /** Its arrays go by their element and name, as in "Polys offsets". */
    private record Piece(int points, int polygons, int strips, Map<String, VtpArrays.Stored> arrays) {
        int cells(VtkCells kind) {
            return kind == VtkCells.POLYGONS ? polygons : strips;
        }
    }

    private final Path file;
    private final Fields document;
    private final Polygons polygons;
    private final List<String> open = new ArrayList<>();
    private final List<Piece> pieces = new ArrayList<>();
    private VtpArrays.@Nullable Stored space;

    /** The text of the array that is being read, if that is one to keep. */
    private @Nullable StringBuilder text;

    private long cornerCount;

    private VtpReader(Path file) {
        this.file = file;
        document = new Fields(file);
        polygons = new Polygons(file);
    }

    static Polygons read(Path file, byte[] bytes) throws IOException {
        // Raw appended data is not XML, so the parser is given the document as if that element were empty.
        int tag = find(bytes, "<AppendedData", 0);
        int mark = find(bytes, "_", tag);
        if (tag < bytes.length && find(bytes, "</AppendedData>", mark) == bytes.length) {
            throw Payload.cutShort(file);
        }
        VtpReader reader = new VtpReader(file);
        reader.parse(bytes, mark, tag < bytes.length ? "</AppendedData></VTKFile>" : "");
        reader.readPieces(new VtpArrays(reader.document, bytes, mark + 1));
        return reader.polygons;
    }

    private void parse(byte[] bytes, int length, String closing) throws IOException {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
            // Without a document type there are no entities, to expand or to fetch.
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.newSAXParser()
                    .parse(
                            new SequenceInputStream(
                                    new ByteArrayInputStream(bytes, 0, length),
                                    new ByteArrayInputStream(closing.getBytes(StandardCharsets.US_ASCII))),
                            this);
        } catch (SAXException e) {
            throw new BadInputException(
                    file,
                    "is cut short, or is not VTK's XML: " + Fields.quoted(String.valueOf(e.getMessage()))
                            + ". Export it again.",
                    e);
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void startElement(String uri, String localName, String name, Attributes attributes) throws SAXException {
        open.add(name);
        if (open.size() > MAX_DEPTH || pieces.size() > MAX_PIECES) {
            throw new SAXException("it has too many levels or pieces");
        }
        Fields fields = open.size() == 1 ? document : new Fields(file);
        for (int n = 0; n < attributes.getLength(); n++) {
            fields.put(attributes.getQName(n), attributes.getValue(n).strip());
        }
        if (open.size() == 1) {
            String kind = name.equals("VTKFile") ? fields.required("type") : name;
            if (!kind.equals("PolyData")) {
                throw VtkReader.notASurface(file, kind);
            }
        } else if (name.equals("AppendedData")) {
            document.put("encoding", fields.required("encoding"));
        } else if (name.equals("Piece")) {
            pieces.add(new Piece(
                    count(fields, "NumberOfPoints"),
                    count(fields, "NumberOfPolys"),
                    count(fields, "NumberOfStrips"),
                    new HashMap<>()));
        } else {
            text = name.endsWith("Array") ? keep(open.get(open.size() - 2), fields) : null;
        }
    }

    @Override
    public void characters(char[] characters, int start, int length) {
        if (text != null) {
            text.append(characters, start, length);
        }
    }

    @Override
    public void endElement(String uri, String localName, String name) {
        open.remove(open.size() - 1);
        text = null;
    }

    /** Returns where the array's text goes, or null if the array is not needed. */
    private @Nullable StringBuilder keep(String parent, Fields fields) {
        var array = new VtpArrays.Stored(fields, new StringBuilder());
        String name = fields.text("Name").orElse("");
        if (parent.equals("FieldData") && name.equals("SPACE")) {
            space = array;
        } else if (!pieces.isEmpty() && parent.equals("Points")) {
            fields.wholeOr(3, "NumberOfComponents", 3, 3);
            pieces.get(pieces.size() - 1).arrays.put(parent, array);
        } else if (!pieces.isEmpty() && parent.matches("Polys|Strips") && name.matches("offsets|connectivity")) {
            pieces.get(pieces.size() - 1).arrays.put(parent + " " + name, array);
        } else {
            return null;
        }
        return array.text();
    }

    private void readPieces(VtpArrays arrays) throws IOException {
        polygons.checkTriangles(pieces.stream().mapToLong(Piece::points).sum() / 3);
        polygons.checkTriangles(pieces.stream()
                .mapToLong(piece -> (long) piece.polygons + piece.strips)
                .sum());
        if (space != null) {
            polygons.remarks.append("SPACE=").append(arrays.string(space));
        }
        for (Piece piece : pieces) {
            int first = polygons.pointCount();
            if (piece.points > 0) {
                VtpArrays.Values values = arrays.open(array(piece, "Points"), 3L * piece.points);
                for (int n = 0; n < piece.points; n++) {
                    polygons.addPoint(values.next(), values.next(), values.next());
                }
            }
            for (VtkCells kind : VtkCells.values()) {
                if (piece.cells(kind) > 0) {
                    readCells(arrays, piece, kind, first);
                }
            }
        }
    }

    private void readCells(VtpArrays arrays, Piece piece, VtkCells kind, int firstPoint) throws IOException {
        String element = kind == VtkCells.POLYGONS ? "Polys" : "Strips";
        int[] ends = arrays.indices(array(piece, element + " offsets"), piece.cells(kind));
        cornerCount += ends[ends.length - 1];
        polygons.checkTriangles(cornerCount / 3);
        int[] corners = arrays.indices(array(piece, element + " connectivity"), ends[ends.length - 1]);
        for (int n = 0; n < corners.length; n++) {
            // Each piece numbers its own points. One that it lacks must not be taken from the next.
            corners[n] = corners[n] < piece.points ? firstPoint + corners[n] : -1;
        }
        kind.addAll(file, ends, corners, polygons);
    }

    private VtpArrays.Stored array(Piece piece, String name) {
        if (!piece.arrays.containsKey(name)) {
            throw new BadInputException(file, "lacks the array of its " + name + ". Export it again.");
        }
        return Objects.requireNonNull(piece.arrays.get(name));
    }

    private static int count(Fields fields, String name) {
        return (int) fields.wholeOr(0, name, 0, Integer.MAX_VALUE);
    }

    /** Returns where the text next stands, or the length of the bytes if it does not. */
    private static int find(byte[] bytes, String text, int from) {
        for (int at = from; at <= bytes.length - text.length(); at++) {
            int n = 0;
            while (n < text.length() && bytes[at + n] == text.charAt(n)) {
                n++;
            }
            if (n == text.length()) {
                return at;
            }
        }
        return bytes.length;
    }
}
