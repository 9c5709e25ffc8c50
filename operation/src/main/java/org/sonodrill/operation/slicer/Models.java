package org.sonodrill.operation.slicer;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.openigtlink.IgtlMessage.Surface;

/** Builds closed surfaces for a viewer. They are for the eye: nothing is measured on them. */
@API(status = API.Status.INTERNAL)
public final class Models {
    private static final int SIDES = 24;

    /** Three indices of points make each triangle, anticlockwise from outside. */
    public record Model(List<Vec3> points, List<Integer> corners) {
        Surface in(Envelope envelope) {
            return new Surface(envelope, points, corners);
        }
    }

    /** A point of the lattice of voxels, or the cell of which it is the lowest corner. */
    private record Cell(int i, int j, int k) {
        Cell moved(int axis, int by) {
            return new Cell(i + (axis == 0 ? by : 0), j + (axis == 1 ? by : 0), k + (axis == 2 ? by : 0));
        }
    }

    private final Volume labels;
    private final int label;
    private final Map<Cell, Integer> numbers = new HashMap<>();
    private final List<Vec3> points = new ArrayList<>();
    private final List<Integer> corners = new ArrayList<>();

    private Models(Volume labels, int label) {
        this.labels = labels;
        this.label = label;
    }

    static Surface rod(Envelope envelope, Vec3 from, Vec3 to, double radiusMetres) {
        return rod(from, to, radiusMetres).in(envelope);
    }

    public static Model rod(Vec3 from, Vec3 to, double radiusMetres) {
        Vec3 along = to.minus(from).unit();
        Vec3 u = along.perpendicular().times(radiusMetres);
        Vec3 v = along.cross(u);
        List<Vec3> points = new ArrayList<>(List.of(from, to));
        List<Integer> corners = new ArrayList<>();
        for (int n = 0; n < SIDES; n++) {
            double angle = 2 * Math.PI * n / SIDES;
            Vec3 out = u.times(Math.cos(angle)).plus(v.times(Math.sin(angle)));
            points.addAll(List.of(from.plus(out), to.plus(out)));
            int here = 2 + 2 * n;
            int next = 2 + 2 * ((n + 1) % SIDES);
            corners.addAll(
                    List.of(0, next, here, here, next, next + 1, here, next + 1, here + 1, 1, here + 1, next + 1));
        }
        return new Model(points, corners);
    }

    static Surface ofLabel(Envelope envelope, Volume labels, int label) {
        return ofLabel(labels, label).in(envelope);
    }

    /** Returns a label's surface net: a point in each cell that the surface crosses, and a quad across each edge. */
    public static Model ofLabel(Volume labels, int label) {
        var net = new Models(labels, label);
        Grid grid = labels.grid();
        for (int n = 0; n < grid.voxelCount(); n++) {
            if (labels.at(n) == label) {
                net.wrap(new Cell(n % grid.ni(), n / grid.ni() % grid.nj(), n / grid.ni() / grid.nj()));
            }
        }
        return new Model(net.points, net.corners);
    }

    private void wrap(Cell voxel) {
        Grid grid = labels.grid();
        boolean rightHanded = grid.stepI().cross(grid.stepJ()).dot(grid.stepK()) > 0;
        for (int axis = 0; axis < 3; axis++) {
            for (int side = -1; side <= 1; side += 2) {
                if (!isInside(voxel.moved(axis, side))) {
                    Cell edge = voxel.moved(axis, Math.min(side, 0));
                    boolean anticlockwise = (side > 0) == rightHanded;
                    int u = (axis + (anticlockwise ? 1 : 2)) % 3;
                    int v = 3 - axis - u;
                    int a = pointIn(edge);
                    int c = pointIn(edge.moved(u, -1).moved(v, -1));
                    corners.addAll(List.of(a, pointIn(edge.moved(u, -1)), c, a, c, pointIn(edge.moved(v, -1))));
                }
            }
        }
    }

    /** The point is the mean of the middles of the cell's edges that cross the surface. */
    private int pointIn(Cell cell) {
        return numbers.computeIfAbsent(cell, key -> {
            Vec3 sum = Vec3.ZERO;
            int crossings = 0;
            for (int edge = 0; edge < 12; edge++) {
                int axis = edge / 4;
                Cell from = cell.moved((axis + 1) % 3, edge & 1).moved((axis + 2) % 3, (edge >> 1) & 1);
                Cell to = from.moved(axis, 1);
                if (isInside(from) != isInside(to)) {
                    sum = sum.plus(new Vec3(from.i + to.i, from.j + to.j, from.k + to.k));
                    crossings++;
                }
            }
            Vec3 mean = sum.times(0.5 / crossings);
            points.add(labels.grid().pointAt(mean.x(), mean.y(), mean.z()));
            return points.size() - 1;
        });
    }

    private boolean isInside(Cell voxel) {
        Grid grid = labels.grid();
        return (voxel.i | voxel.j | voxel.k) >= 0
                && voxel.i < grid.ni()
                && voxel.j < grid.nj()
                && voxel.k < grid.nk()
                && labels.at(voxel.i, voxel.j, voxel.k) == label;
    }
}
