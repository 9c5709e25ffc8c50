package org.sonodrill.imaging;

import java.util.Arrays;

/**
 * Finds each node's distance to a mask's iso-surface, in units of the grid's spacing.
 *
 * <p>The surface is sampled where it crosses the grid's edges. Crossings of edges along one axis are off the lattice in
 * that axis alone, so Felzenszwalb and Huttenlocher's separable transform finds the nearest of them exactly, if it
 * starts with that axis. Close to the surface, where the gaps between samples matter, the nearest point then slides
 * along the surface itself.
 *
 * <p>A fold or a tip of the surface falls between those samples, yet is often the nearest point, so that a wall would
 * read too thick. They are therefore sampled too, and spread in the same way.
 */
final class DistanceTransform {
    private static final int NONE = -1;
    /** Further out, the gaps between samples hardly lengthen a distance. */
    private static final double REFINED_BAND = 3.5;

    private final SmoothMask mask;
    private final int[] size;
    private final int[] stride;
    private final boolean[] inside;
    private float[] points = new float[3 << 12];
    private int pointCount;

    private final int[] hullPoint;
    private final double[] hullCentre;
    private final double[] hullLift;
    private final double[] hullFrom;

    DistanceTransform(SmoothMask mask, Grid grid) {
        this.mask = mask;
        size = new int[] {grid.ni(), grid.nj(), grid.nk()};
        stride = new int[] {1, grid.ni(), grid.ni() * grid.nj()};
        inside = new boolean[grid.voxelCount()];
        int longest = Math.max(grid.ni(), Math.max(grid.nj(), grid.nk()));
        hullPoint = new int[longest];
        hullCentre = new double[longest];
        hullLift = new double[longest];
        hullFrom = new double[longest];
    }

    /** Returns the distances, negative inside, times a scale. */
    float[] signedDistances(double scale) {
        for (int k = 0; k < size[2]; k++) {
            for (int j = 0; j < size[1]; j++) {
                classifyRow(j, k);
            }
        }
        int[] nearest = new int[inside.length];
        int[] other = new int[inside.length];
        crossings(0, nearest);
        spread(1, nearest);
        crossings(1, other);
        spread(0, other);
        keepNearer(nearest, other);
        spread(2, nearest);
        crossings(2, other);
        spread(1, other);
        spread(0, other);
        keepNearer(nearest, other);
        folds(other);
        spread(0, other);
        spread(1, other);
        spread(2, other);
        keepNearer(nearest, other);
        float[] distances = new float[inside.length];
        for (int k = 0; k < size[2]; k++) {
            for (int j = 0; j < size[1]; j++) {
                measureRow(j, k, nearest, scale, distances);
            }
        }
        return distances;
    }

    private void classifyRow(int j, int k) {
        int row = j * stride[1] + k * stride[2];
        for (int i = 0; i < size[0]; i++) {
            inside[row + i] = mask.at(i, j, k) > 0;
        }
    }

    /** Gives each node the nearest crossing on its own line along an axis. */
    private void crossings(int axis, int[] nearest) {
        Arrays.fill(nearest, NONE);
        int a = axis == 0 ? 1 : 0;
        int b = axis == 2 ? 1 : 2;
        for (int q = 0; q < size[b]; q++) {
            for (int p = 0; p < size[a]; p++) {
                int line = p * stride[a] + q * stride[b];
                if (crossLine(axis, line, nearest)) {
                    spreadLine(axis, a, p, b, q, nearest);
                }
            }
        }
    }

    private boolean crossLine(int axis, int line, int[] nearest) {
        int before = pointCount;
        int step = stride[axis];
        for (int t = 1, n = line; t < size[axis]; t++, n += step) {
            if (inside[n] != inside[n + step]) {
                nearest[n] = addCrossing(n, axis);
            }
        }
        return pointCount > before;
    }

    private int addCrossing(int node, int axis) {
        int row = node / size[0];
        int slice = row / size[1];
        double[] at = {node % size[0], row % size[1], slice};
        at[axis] += 0.5;
        for (double step = 0.25; step > 0.002; step /= 2) {
            at[axis] += (mask.at(at[0], at[1], at[2]) > 0) == inside[node] ? step : -step;
        }
        return addPoint(at);
    }

    /** Gives each node the last point of a fold that lies about it. */
    private void folds(int[] nearest) {
        Arrays.fill(nearest, NONE);
        mask.forEachFold(point -> {
            double[] at = {point.x(), point.y(), point.z()};
            int node = 0;
            for (int c = 0; c < 3; c++) {
                if (!(at[c] >= 0 && at[c] <= size[c] - 1)) {
                    return;
                }
                // Rounded as it is stored, so that points stay in the order of their nodes.
                node += stride[c] * Math.round((float) at[c]);
            }
            nearest[node] = addPoint(at);
        });
    }

    private int addPoint(double[] at) {
        if (3 * pointCount == points.length) {
            points = Arrays.copyOf(points, 2 * points.length);
        }
        for (int c = 0; c < 3; c++) {
            points[3 * pointCount + c] = (float) at[c];
        }
        return pointCount++;
    }

    private void spread(int axis, int[] nearest) {
        int a = axis == 0 ? 1 : 0;
        int b = axis == 2 ? 1 : 2;
        for (int q = 0; q < size[b]; q++) {
            for (int p = 0; p < size[a]; p++) {
                spreadLine(axis, a, p, b, q, nearest);
            }
        }
    }

    /** Gives each node of a line the nearest of the points that the line's nodes hold: a hull of parabolas. */
    private void spreadLine(int axis, int a, int p, int b, int q, int[] nearest) {
        int line = p * stride[a] + q * stride[b];
        int step = stride[axis];
        int length = size[axis];
        int top = -1;
        for (int t = 0; t < length; t++) {
            int point = nearest[line + t * step];
            if (point == NONE) {
                continue;
            }
            double centre = points[3 * point + axis];
            double da = points[3 * point + a] - p;
            double db = points[3 * point + b] - q;
            double lift = centre * centre + da * da + db * db;
            while (top > 0 && lift - hullLift[top] <= 2 * (centre - hullCentre[top]) * hullFrom[top]) {
                top--;
            }
            hullFrom[top + 1] = top < 0 ? 0 : (lift - hullLift[top]) / (2 * (centre - hullCentre[top]));
            hullPoint[++top] = point;
            hullCentre[top] = centre;
            hullLift[top] = lift;
        }
        for (int t = length - 1; t >= 0 && top >= 0; t--) {
            while (top > 0 && hullFrom[top] > t) {
                top--;
            }
            nearest[line + t * step] = hullPoint[top];
        }
    }

    private void keepNearer(int[] nearest, int[] other) {
        for (int k = 0; k < size[2]; k++) {
            for (int j = 0; j < size[1]; j++) {
                keepNearerInRow(j, k, nearest, other);
            }
        }
    }

    private void keepNearerInRow(int j, int k, int[] nearest, int[] other) {
        for (int i = 0, n = j * stride[1] + k * stride[2]; i < size[0]; i++, n++) {
            if (squaredDistance(other[n], i, j, k) < squaredDistance(nearest[n], i, j, k)) {
                nearest[n] = other[n];
            }
        }
    }

    private double squaredDistance(int point, int i, int j, int k) {
        return point == NONE
                ? Double.POSITIVE_INFINITY
                : squared(points[3 * point] - i, points[3 * point + 1] - j, points[3 * point + 2] - k);
    }

    private void measureRow(int j, int k, int[] nearest, double scale, float[] distances) {
        for (int i = 0, n = j * stride[1] + k * stride[2]; i < size[0]; i++, n++) {
            double squared = Math.min(squaredDistance(nearest[n], i, j, k), squared(size[0], size[1], size[2]));
            if (nearest[n] != NONE && squared < REFINED_BAND * REFINED_BAND) {
                squared = slide(nearest[n], i, j, k, squared);
            }
            distances[n] = (float) (Math.sqrt(squared) * (inside[n] ? -scale : scale));
        }
    }

    /** Moves a surface point towards the foot of the node's perpendicular. It stays on the surface, so never errs low. */
    private double slide(int point, int i, int j, int k, double squared) {
        double[] g = mask.gradient;
        double x = points[3 * point];
        double y = points[3 * point + 1];
        double z = points[3 * point + 2];
        double best = squared;
        double share = 1;
        for (int attempt = 0; attempt < 3; attempt++) {
            mask.at(x, y, z);
            double along = ((i - x) * g[0] + (j - y) * g[1] + (k - z) * g[2]) / squared(g[0], g[1], g[2]);
            double tx = i - x - along * g[0];
            double ty = j - y - along * g[1];
            double tz = k - z - along * g[2];
            double tangent = Math.sqrt(squared(tx, ty, tz));
            if (!(tangent * tangent > 0.01 * Math.sqrt(best))) {
                break;
            }
            double factor = share * Math.min(1, 0.7 / tangent);
            double u = x + factor * tx;
            double v = y + factor * ty;
            double w = z + factor * tz;
            double miss = Double.NaN;
            for (int newton = 0; newton < 3 && !(miss < 1e-4); newton++) {
                double value = mask.at(u, v, w);
                double move = value / squared(g[0], g[1], g[2]);
                u -= move * g[0];
                v -= move * g[1];
                w -= move * g[2];
                miss = value * move;
            }
            double found = squared(u - i, v - j, w - k);
            if (miss < 1e-4 && found < best) {
                best = found;
                x = u;
                y = v;
                z = w;
            } else {
                share /= 2;
            }
        }
        return best;
    }

    private static double squared(double x, double y, double z) {
        return x * x + y * y + z * z;
    }
}
