package org.sonodrill.planning.check;

import java.util.List;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * How well a label's surface lies on the edges of bone in a CT, from −1 to 1. Bone is brighter than what lies next to
 * it, whatever its density and the scanner's kernel, so each point of the surface votes on that alone.
 */
final class EdgeScore {
    /** Below this all is soft tissue, whose own edges (muscle to fat, pleura to lung) must not attract the surface. */
    private static final double FLOOR_HU = 0;

    /** A step of this size gets half a vote: above a CT's noise, and below the step at the cortex of porous bone. */
    private static final double HALF_VOTE_HU = 100;

    /** A point of the label's surface, and its outward normal. */
    record Facet(Vec3 point, Vec3 normal) {}

    private final Volume ct;
    private final Grid grid;
    private final Vec3 perX;
    private final Vec3 perY;
    private final Vec3 perZ;

    EdgeScore(Volume ct) {
        this.ct = ct;
        grid = ct.grid();
        perX = grid.indexOf(grid.origin().plus(Vec3.X));
        perY = grid.indexOf(grid.origin().plus(Vec3.Y));
        perZ = grid.indexOf(grid.origin().plus(Vec3.Z));
    }

    /** Returns the CT's indices of a point inside and a point outside each facet, six numbers to a facet. */
    double[] probes(List<Facet> facets, double insideMetres, double outsideMetres) {
        double[] probes = new double[6 * facets.size()];
        int n = 0;
        for (Facet facet : facets) {
            Vec3 at = indexStep(facet.point.minus(grid.origin()));
            Vec3 normal = indexStep(facet.normal);
            for (Vec3 index : List.of(at.minus(normal.times(insideMetres)), at.plus(normal.times(outsideMetres)))) {
                probes[n++] = index.x();
                probes[n++] = index.y();
                probes[n++] = index.z();
            }
        }
        return probes;
    }

    /** Returns the mean vote of probes that are shifted. One outside the CT abstains. */
    double of(double[] probes, Vec3 shift) {
        // S = mean of e / (|e| + e½), with e = max(inside, floor) − max(outside, floor)
        Vec3 by = indexStep(shift);
        double sum = 0;
        for (int n = 0; n < probes.length; n += 6) {
            double step = at(probes[n] + by.x(), probes[n + 1] + by.y(), probes[n + 2] + by.z())
                    - at(probes[n + 3] + by.x(), probes[n + 4] + by.y(), probes[n + 5] + by.z());
            sum += Double.isFinite(step) ? step / (Math.abs(step) + HALF_VOTE_HU) : 0;
        }
        return 6 * sum / probes.length;
    }

    private Vec3 indexStep(Vec3 step) {
        return perX.times(step.x()).plus(perY.times(step.y())).plus(perZ.times(step.z()));
    }

    private double at(double x, double y, double z) {
        if (!(x >= 0 && y >= 0 && z >= 0 && x < grid.ni() - 1 && y < grid.nj() - 1 && z < grid.nk() - 1)) {
            return Double.NaN;
        }
        int i = (int) x;
        int j = (int) y;
        int k = (int) z;
        int first = grid.offset(i, j, k);
        double near = inPlane(first, x - i, y - j);
        double far = inPlane(first + grid.ni() * grid.nj(), x - i, y - j);
        return Math.max(FLOOR_HU, near + (z - k) * (far - near));
    }

    private double inPlane(int first, double x, double y) {
        int next = first + grid.ni();
        return (1 - y) * ((1 - x) * ct.at(first) + x * ct.at(first + 1))
                + y * ((1 - x) * ct.at(next) + x * ct.at(next + 1));
    }
}
