package org.sonodrill.formats;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Locale;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Reads STL. A binary file may begin with "solid" too, so its length and content tell the two kinds apart. */
final class StlReader {
    private static final int HEADER = 80;
    private static final int FIRST_FACET = 84;
    private static final int FACET = 50;

    private StlReader() {}

    static Polygons read(Path file, int maxBytes) throws IOException {
        Polygons polygons = new Polygons(file);
        long length = Files.size(file);
        byte[] head = Encoding.bytesAt(file, 0, 1024);
        long claimed = head.length < FIRST_FACET
                ? -1
                : Integer.toUnsignedLong(
                        ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).getInt(HEADER));
        String start = new String(head, StandardCharsets.ISO_8859_1);
        // Without its zero bytes, UTF-16 reads as ASCII.
        boolean text =
                start.replace("\0", "").matches("(?is)\\W*solid[^\\x01-\\x08]*\\b(facet|endsolid)\\b[^\\x01-\\x08]*");
        if (text && FIRST_FACET + FACET * claimed != length) {
            readText(file, InputFiles.rawText(file, InputFiles.bytes(file, maxBytes)), polygons);
            return polygons;
        }
        if (claimed < 0 || FIRST_FACET + FACET * claimed > length) {
            throw Payload.cutShort(file);
        }
        // Some writers leave the count at zero.
        long held = (length - FIRST_FACET) / FACET;
        if (claimed != held && (claimed != 0 || (length - FIRST_FACET) % FACET != 0)) {
            throw new BadInputException(
                    file, "claims " + claimed + " triangles, but has room for " + held + ". Export it again.");
        }
        polygons.checkTriangles(held);
        polygons.remarks.append(start, 0, HEADER);
        ByteBuffer binary = ByteBuffer.wrap(InputFiles.bytes(file, maxBytes)).order(ByteOrder.LITTLE_ENDIAN);
        for (int facet = 0; facet < held; facet++) {
            for (int corner = 1; corner <= 3; corner++) {
                int at = FIRST_FACET + FACET * facet + 12 * corner;
                polygons.addPoint(binary.getFloat(at), binary.getFloat(at + 4), binary.getFloat(at + 8));
            }
            polygons.addFace(3 * facet, 3 * facet + 1, 3 * facet + 2);
        }
        return polygons;
    }

    private static void readText(Path file, String text, Polygons polygons) {
        if (!text.substring(Math.max(0, text.length() - 1024)).matches("(?is).*end ?solid(?!.*\\bvertex\\b).*")) {
            throw Payload.cutShort(file);
        }
        int first = 0;
        int number = 0;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            String line = lines.next();
            number++;
            String[] words = Fields.words(line.toLowerCase(Locale.ROOT));
            if (words.length > 0 && words[0].startsWith("solid")) {
                polygons.remarks.append(line).append('\n');
            }
            for (int n = 0; n < words.length; n++) {
                if (words[n].equals("vertex") && (n == 0 || !words[0].endsWith("solid") || line.contains("facet"))) {
                    ObjReader.addPoint(file, number, words, n + 1, polygons);
                } else if (words[n].equals("endloop") || words[n].equals("endfacet")) {
                    polygons.addFace(
                            IntStream.range(first, polygons.pointCount()).toArray());
                    first = polygons.pointCount();
                }
            }
        }
    }
}
