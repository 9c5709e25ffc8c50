package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Reads the vertices, faces and named groups of Wavefront OBJ. */
final class ObjReader {
    private ObjReader() {}

    static Polygons read(Path file, byte[] bytes) {
        Polygons polygons = new Polygons(file);
        int number = 0;
        String object = "";
        StringBuilder statement = new StringBuilder();
        for (Iterator<String> lines = InputFiles.rawText(file, bytes).lines().iterator(); lines.hasNext(); ) {
            String line = lines.next();
            number++;
            int comment = line.indexOf('#');
            if (comment >= 0) {
                polygons.remarks.append(line, comment, line.length()).append('\n');
            }
            String code = (comment < 0 ? line : line.substring(0, comment)).strip();
            if (code.endsWith("\\")) {
                statement.append(code, 0, code.length() - 1).append(' ');
                continue;
            }
            String[] words = Fields.words(statement.append(code).toString());
            statement.setLength(0);
            switch (words.length == 0 ? "" : words[0]) {
                case "v" -> addPoint(file, number, words, 1, polygons);
                case "f" -> addFace(file, number, words, polygons);
                case "o" -> {
                    object = nameIn(words);
                    polygons.startGroup(new MeshGroups.Group(object, ""));
                }
                case "g" -> polygons.startGroup(new MeshGroups.Group(object, nameIn(words)));
                case "surf" ->
                    throw new BadInputException(file, "holds free-form surfaces. Export it as a polygon mesh.");
                default -> {}
            }
        }
        return polygons;
    }

    /** The format would have each word be a group, but exporters write a segment's name with its spaces. */
    private static String nameIn(String[] words) {
        return String.join(" ", Arrays.asList(words).subList(1, words.length));
    }

    /** Adds the point that three words of a line spell. Text STL spells its points the same way. */
    static void addPoint(Path file, int line, String[] words, int first, Polygons polygons) {
        if (words.length < first + 3) {
            throw malformed(file, line, "three coordinates");
        }
        try {
            // Only spaces separate the words, so a comma can only be a decimal one.
            polygons.addPoint(
                    Fields.parse(words[first].replace(',', '.')),
                    Fields.parse(words[first + 1].replace(',', '.')),
                    Fields.parse(words[first + 2].replace(',', '.')));
        } catch (NumberFormatException e) {
            throw malformed(file, line, "three coordinates");
        }
    }

    private static void addFace(Path file, int line, String[] words, Polygons polygons) {
        if (words.length < 4) {
            throw malformed(file, line, "at least three vertex numbers");
        }
        int[] face = new int[words.length - 1];
        for (int n = 0; n < face.length; n++) {
            String word = words[n + 1];
            try {
                int index = Integer.parseInt(word, 0, word.contains("/") ? word.indexOf('/') : word.length(), 10);
                face[n] = index < 0 ? polygons.pointCount() + index : index - 1;
            } catch (NumberFormatException e) {
                throw malformed(file, line, "vertex numbers");
            }
        }
        polygons.addFace(face);
    }

    private static BadInputException malformed(Path file, int line, String expected) {
        return new BadInputException(
                file, "line " + line + " should hold " + expected + ". The file may be cut short: export it again.");
    }
}
