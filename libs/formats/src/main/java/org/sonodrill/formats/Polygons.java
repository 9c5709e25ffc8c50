package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/** Collects the points, faces and remarks of a mesh file, in the file's own units. */
final class Polygons {
    static final int MAX_TRIANGLES = 5_000_000;

    /** Far beyond any patient in any unit, and small enough that no product overflows. */
    private static final double MAX_COORDINATE = 1e9;

    /** The header and comments, where a coordinate system or a unit may be stated. */
    final StringBuilder remarks = new StringBuilder();

    private final Path file;
    private final List<Vec3> points = new ArrayList<>();
    private final Map<MeshGroups.Group, IntStream.Builder> growing = new LinkedHashMap<>();
    private final Map<MeshGroups.Group, int[]> built = new HashMap<>();
    private MeshGroups.Group group = MeshGroups.Group.UNNAMED;
    private int triangles;

    Polygons(Path file) {
        this.file = file;
    }

    int pointCount() {
        return points.size();
    }

    List<Vec3> points() {
        return points;
    }

    void addPoint(double x, double y, double z) {
        if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < MAX_COORDINATE)) {
            throw new BadInputException(
                    file,
                    "has a coordinate that is huge or not a number, in vertex " + (points.size() + 1)
                            + ". Export it again.");
        }
        checkTriangles(points.size() / 3 + 1L);
        points.add(new Vec3(x, y, z));
    }

    /** Names the faces that follow. A group may be taken up again. */
    void startGroup(MeshGroups.Group next) {
        group = next;
    }

    List<MeshGroups.Group> groups() {
        return List.copyOf(growing.keySet());
    }

    /** Adds a polygon as a fan. Even for a concave one, the fan encloses the same space. */
    void addFace(int... face) {
        for (int n = 2; n < face.length; n++) {
            checkTriangles(++triangles);
            growing.computeIfAbsent(group, unused -> IntStream.builder())
                    .add(face[0])
                    .add(face[n - 1])
                    .add(face[n]);
        }
    }

    void checkTriangles(long count) {
        if (count > MAX_TRIANGLES) {
            throw new BadInputException(
                    file, "has or claims more than the limit of 5 million triangles. Decimate it, or export it again.");
        }
    }

    /** Call it only once every face has been added. */
    Solid solid(Collection<MeshGroups.Group> groups) {
        int[] all =
                groups.stream().map(this::cornersOf).flatMapToInt(IntStream::of).toArray();
        if (IntStream.of(all).anyMatch(corner -> corner < 0 || corner >= points.size())) {
            throw new BadInputException(
                    file,
                    "has a face with a corner that is not among its " + points.size() + " vertices. Export it again.");
        }
        Solid solid = new Solid(points, all);
        if (solid.corners.length == 0) {
            throw new BadInputException(file, "has no faces. Export a surface, not points or lines.");
        }
        return solid;
    }

    private int[] cornersOf(MeshGroups.Group wanted) {
        return built.computeIfAbsent(
                wanted,
                unused -> Objects.requireNonNull(growing.get(wanted)).build().toArray());
    }
}
