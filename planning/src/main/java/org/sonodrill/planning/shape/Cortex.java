package org.sonodrill.planning.shape;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.VoxelBox;

/**
 * The 0.5 iso-surface of a trilinearly interpolated mask near a segment, as points that lie exactly on it. A stored
 * distance field reads low along the middle of a pedicle, which is just where a screw lies; these points do not.
 */
@API(status = INTERNAL)
public final class Cortex {
    /** Gaps this wide lengthen a distance of 2 mm by about 0.01 mm on a smooth wall. */
    private static final double GAP_METRES = 0.0003;

    private final Mask mask;
    private final double reachMetres;
    private final List<Vec3> points = new ArrayList<>();

    /** Finds the surface within reach of the segment. */
    public Cortex(Mask mask, ScrewAxis segment, double reachMetres) {
        this.mask = mask;
        this.reachMetres = reachMetres;
        Grid grid = mask.labels().grid();
        double cell = grid.stepI().norm() + grid.stepJ().norm() + grid.stepK().norm();
        VoxelBox box = Boxes.around(grid, List.of(segment.entry(), segment.tip()), reachMetres)
                .within(grid, 1);
        for (int k = box.k0(); k < box.k1(); k++) {
            for (int j = box.j0(); j < box.j1(); j++) {
                for (int i = box.i0(); i < box.i1(); i++) {
                    int corners = mask.corners(i, j, k);
                    if (corners != 0
                            && corners != 0xff
                            && distance(grid.pointAt(i + 0.5, j + 0.5, k + 0.5), segment) < reachMetres + cell / 2) {
                        addCrossings(i, j, k, corners);
                    }
                }
            }
        }
        points.removeIf(point -> distance(point, segment) > reachMetres);
    }

    public List<Vec3> points() {
        return points;
    }

    /** Returns how far inside the bone a point of the segment lies, negative outside, and at most the reach. */
    public double depthAt(Vec3 point) {
        double nearest = reachMetres * reachMetres;
        for (Vec3 other : points) {
            double x = other.x() - point.x();
            double y = other.y() - point.y();
            double z = other.z() - point.z();
            double squared = x * x + y * y + z * z;
            if (squared < nearest) {
                nearest = squared;
            }
        }
        double distance = nearest < reachMetres * reachMetres ? Math.sqrt(nearest) : reachMetres;
        return mask.contains(point) ? distance : -distance;
    }

    /** The mask is linear along each of a cell's axes, so a line along one crosses ½ at a known place. */
    private void addCrossings(int i, int j, int k, int corners) {
        Grid grid = mask.labels().grid();
        int[] lines = {linesAcross(grid.stepI()), linesAcross(grid.stepJ()), linesAcross(grid.stepK())};
        double[] at = new double[3];
        for (int axis = 0; axis < 3; axis++) {
            int a = (axis + 1) % 3;
            int b = (axis + 2) % 3;
            for (int n = 0; n < lines[a] * lines[b]; n++) {
                int row = n / lines[a];
                at[a] = (double) (n % lines[a]) / lines[a];
                at[b] = (double) row / lines[b];
                at[axis] = 0;
                double from = Mask.share(corners, at);
                at[axis] = 1;
                double to = Mask.share(corners, at);
                if ((from > 0.5) != (to > 0.5)) {
                    at[axis] = (0.5 - from) / (to - from);
                    points.add(grid.pointAt(i + at[0], j + at[1], k + at[2]));
                }
            }
        }
    }

    private static int linesAcross(Vec3 step) {
        return (int) Math.ceil(step.norm() / GAP_METRES);
    }

    public static double distance(Vec3 point, ScrewAxis segment) {
        Vec3 span = segment.tip().minus(segment.entry());
        Vec3 offset = point.minus(segment.entry());
        return offset.distanceTo(span.times(Math.max(0, Math.min(1, offset.dot(span) / span.dot(span)))));
    }
}
