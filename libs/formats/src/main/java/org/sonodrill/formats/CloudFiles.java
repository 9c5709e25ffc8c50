package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Table;
import org.sonodrill.geometry.Vec3;

/** Reads clouds of points from XYZ, CSV, PLY and PCD into metres. The file's extension decides the format. */
@API(status = INTERNAL)
public final class CloudFiles {
    private static final int MAX_BYTES = 512 << 20;
    private static final int MAX_COLUMNS = 32;
    private static final double MAX_COORDINATE = 1e9;

    /** No scan of a bone is under 2 mm across, or over 2 m. */
    private static final double METRES_BELOW = 2;

    /** Points in their file's own axes, and what the file says that those are. */
    @API(status = INTERNAL)
    public record Stored(List<Vec3> points, Optional<CoordinateSystem> system) {}

    private CloudFiles() {}

    public static boolean isCloud(Path file) {
        return !Files.isDirectory(file) && name(file).matches("(?s).*\\.(xyz|csv|tsv|txt|ply|pcd)");
    }

    /** Reads a cloud. Each note is worded to follow the file's name and a colon. */
    public static Stored read(Path file, Consumer<String> notes) {
        Stored stored;
        try {
            stored = parse(file);
        } catch (EOFException e) {
            throw Payload.cutShort(file);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        } catch (OutOfMemoryError e) {
            throw VolumeFiles.tooLarge(file, e);
        }
        List<Vec3> points = stored.points.stream().filter(Vec3::isFinite).toList();
        if (points.isEmpty() || points.stream().anyMatch(point -> !(point.norm() < MAX_COORDINATE))) {
            throw new BadInputException(file, "holds no points, or huge coordinates. Export it again.");
        }
        if (points.size() < stored.points.size()) {
            notes.accept(stored.points.size() - points.size() + " of its points have no position, and are left out.");
        }
        double across = Mesh.high(points).distanceTo(Mesh.low(points));
        if (across < METRES_BELOW) {
            notes.accept(String.format(Locale.ROOT, "it is only %.3g across, so it is read as metres.", across));
        }
        double metres = across < METRES_BELOW ? 1 : Lengths.MILLIMETRE;
        return new Stored(points.stream().map(point -> point.times(metres)).toList(), stored.system);
    }

    private static Stored parse(Path file) throws IOException {
        if (name(file).endsWith(".ply")) {
            Polygons polygons = PlyReader.read(file, InputFiles.bytes(file, MAX_BYTES));
            return new Stored(polygons.points(), MeshFiles.system(file, polygons.remarks));
        }
        if (name(file).endsWith(".pcd")) {
            return new Stored(PcdReader.read(file, InputFiles.bytes(file, MAX_BYTES)), Optional.empty());
        }
        String text = InputFiles.text(file);
        boolean bare = text.lines()
                .filter(line -> !line.isBlank() && !line.strip().startsWith("#"))
                .findFirst()
                .orElse("")
                .replaceAll("(?i)nan", "")
                .matches("[-+\\u2212\\d.,;|\"eE\\s]*");
        if (bare) {
            List<String> columns = IntStream.range(0, MAX_COLUMNS)
                    .mapToObj(n -> n < 3 ? "xyz".substring(n, n + 1) : "column " + (n + 1))
                    .toList();
            return new Stored(points(Table.withColumns(file, text, columns), "x", "y", "z"), Optional.empty());
        }
        return named(file, Table.read(file));
    }

    private static Stored named(Path file, Table table) {
        for (String axes : List.of("xyz", "ras", "lps")) {
            for (String unit : List.of("_mm", "")) {
                String[] names =
                        axes.chars().mapToObj(axis -> (char) axis + unit).toArray(String[]::new);
                if (IntStream.range(0, 3).allMatch(n -> table.find(names[n]).isPresent())) {
                    // What segment calls r_mm, a_mm and s_mm may be in the frame of a table of poses.
                    Optional<CoordinateSystem> system =
                            axes.equals("lps") ? Optional.of(CoordinateSystem.LPS) : Optional.empty();
                    return new Stored(points(table, names[0], names[1], names[2]), system);
                }
            }
        }
        throw new BadInputException(
                file, "has no columns x, y and z, or r_mm, a_mm and s_mm. Name them so, or leave out the header.");
    }

    private static List<Vec3> points(Table all, String xName, String yName, String zName) {
        List<String> firsts = all.texts(xName);
        Table table =
                all.where(row -> !firsts.get(row).isEmpty() && !firsts.get(row).equalsIgnoreCase("nan"));
        double[] x = table.numbers(xName);
        double[] y = table.numbers(yName);
        double[] z = table.numbers(zName);
        return IntStream.range(0, all.rowCount())
                .mapToObj(n -> n < x.length ? new Vec3(x[n], y[n], z[n]) : Vec3.X.times(Double.NaN))
                .toList();
    }

    private static String name(Path file) {
        return file.toString().toLowerCase(Locale.ROOT);
    }
}
