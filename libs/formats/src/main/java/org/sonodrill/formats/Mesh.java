package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** A surface of triangles, in metres. */
public final class Mesh {
    /** The share of the surface that may be missing. For a lumbar vertebra it is about one square centimetre. */
    private static final double MAX_HOLE_SHARE = 0.01;

    private static final double MAX_VOXELS = 500e6;
    private static final int MARGIN_VOXELS = 2;

    private final Path file;
    private final Solid solid;
    private final List<Vec3> points;
    private final List<String> warnings;

    /** The points are those of the solid, moved. */
    Mesh(Path file, Solid solid, List<Vec3> points, List<String> warnings) {
        this.file = file;
        this.solid = solid;
        this.points = points;
        this.warnings = List.copyOf(warnings);
    }

    /** Returns the number of distinct corners. */
    public int vertexCount() {
        return solid.vertexCount;
    }

    public int triangleCount() {
        return solid.triangleCount;
    }

    public boolean isClosed() {
        return solid.holes == 0;
    }

    /** Returns what the user should know about the file, each worded to follow its name and a colon. */
    public List<String> warnings() {
        return warnings;
    }

    /** Returns the corner of the bounding box with the least coordinates. */
    public Vec3 low() {
        return low(points);
    }

    public Vec3 high() {
        return high(points);
    }

    /** Returns the enclosed volume, with any holes capped. Where shells overlap, the overlap counts twice. */
    public double volumeCubicMetres() {
        double sum = 0;
        for (int at = 0; at < solid.corners.length; at += 3) {
            sum += cone(at);
        }
        return Math.abs(sum);
    }

    /** Returns the centre of the enclosed volume, or of the bounding box if nothing is enclosed. */
    public Vec3 centroid() {
        Vec3 moment = Vec3.ZERO;
        double volume = 0;
        for (int at = 0; at < solid.corners.length; at += 3) {
            double cone = cone(at);
            moment = moment.plus(
                    corner(at).plus(corner(at + 1)).plus(corner(at + 2)).times(cone / 4));
            volume += cone;
        }
        return volume == 0 ? low().towards(high(), 0.5) : points.get(0).plus(moment.times(1 / volume));
    }

    /** Voxelises on cubes of a given size, with two empty voxels on every side. */
    public Volume voxelise(double spacingMetres) {
        Vec3 margin = new Vec3(1, 1, 1).times(MARGIN_VOXELS * spacingMetres);
        Vec3 low = low().minus(margin);
        Vec3 high = high().plus(margin);
        Vec3 size = high.minus(low);
        if (size.x() * size.y() * size.z() / Math.pow(spacingMetres, 3) > MAX_VOXELS) {
            throw new BadInputException(
                    file,
                    String.format(
                            Locale.ROOT,
                            "is %.0f mm across, too large to fill with voxels. Export one vertebra, in millimetres.",
                            size.norm() * 1000));
        }
        return voxelise(Grid.covering(low, high, spacingMetres));
    }

    /**
     * Returns 1 for each voxel whose centre is enclosed, and 0 elsewhere. Small holes, repeated and reversed triangles
     * and overlapping shells do no harm; an open surface is refused.
     */
    public Volume voxelise(Grid grid) {
        if (!(solid.holeShare <= MAX_HOLE_SHARE)) {
            throw new BadInputException(
                    file,
                    String.format(
                            Locale.ROOT,
                            "is an open surface, so it has no inside: its %d hole(s) come to %.1f %% of its area, and"
                                    + " at most 1 %% is closed automatically. Close it in a mesh editor.",
                            solid.holes,
                            100 * solid.holeShare));
        }
        return Voxeliser.fill(points, solid.corners, grid);
    }

    Mesh moved(UnaryOperator<Vec3> motion, List<String> warnings) {
        return new Mesh(file, solid, points.stream().map(motion).toList(), warnings);
    }

    static Vec3 low(List<Vec3> points) {
        return points.stream()
                .reduce((a, b) -> new Vec3(Math.min(a.x(), b.x()), Math.min(a.y(), b.y()), Math.min(a.z(), b.z())))
                .orElseThrow();
    }

    static Vec3 high(List<Vec3> points) {
        return points.stream()
                .reduce((a, b) -> new Vec3(Math.max(a.x(), b.x()), Math.max(a.y(), b.y()), Math.max(a.z(), b.z())))
                .orElseThrow();
    }

    /** The signed volume between a triangle and the first point, which keeps digits that the origin would lose. */
    private double cone(int at) {
        return corner(at).dot(corner(at + 1).cross(corner(at + 2))) / 6;
    }

    private Vec3 corner(int at) {
        return points.get(solid.corners[at]).minus(points.get(0));
    }
}
