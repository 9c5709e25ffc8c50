package org.sonodrill.planning.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/**
 * Parts one solid into vertebrae. Each grows from its body, where the solid is thickest, along the paths of least
 * resistance, so that two meet at a narrow place: the facet joint.
 */
final class VertebraSplitter {
    private static final double FINEST_SPACING = 0.001;
    private static final double MAX_NODES = 3e6;

    /** A vertebral body has a core at this depth, and an arch has none. */
    private static final double MIN_BODY_DEPTH = 0.0055;

    private static final double MIN_FLAT_DEPTH = 0.003;

    /** No vertebral body is twice this high. */
    private static final double MAX_BODY_DEPTH = 0.025;

    private static final double MIN_CORE_CUBIC_METRES = 0.15e-6;

    /** Nearer the surface, a core would run on into wide pedicles. */
    private static final double MIN_GROWING_DEPTH = 0.008;

    /** A core that reaches farther from its centre is a stand's, or that of bodies that are cast in one. */
    private static final double MAX_CORE_RADIUS = 0.028;

    /** Two bodies lie farther apart along the spine than this. */
    private static final double MIN_STACKING = 0.013;

    private static final double MAX_STACKING = 0.04;
    private static final double MAX_SLOPE = Math.toRadians(40);

    /** No process ends farther from the centre of its body. */
    private static final double MAX_REACH = 0.085;

    private static final double MIN_DEPTH = 0.0003;

    private record Visit(int node, int owner, double cost) {}

    private final Grid grid;
    private final double spacing;
    private final float[] depths;

    /** For each node, 1 + the index of its body, or 0. */
    private final int[] owners;

    private final List<Vec3> centres = new ArrayList<>();
    private final List<Boolean> areVertebrae = new ArrayList<>();

    /** Takes a mask of the value 1. */
    VertebraSplitter(Volume solid) {
        double box = solid.grid().voxelCount() * Boxes.voxelCubicMetres(solid.grid());
        spacing = Math.max(FINEST_SPACING, Math.cbrt(box / MAX_NODES));
        DistanceField field = DistanceField.around(solid, 1, 3 * spacing, spacing);
        grid = field.grid();
        depths = new float[grid.voxelCount()];
        double deepest = 0;
        for (int n = 0; n < depths.length; n++) {
            depths[n] = (float) -field.at(Boxes.centreOf(grid, n));
            deepest = Math.max(deepest, depths[n]);
        }
        owners = new int[depths.length];
        if (deepest >= MIN_BODY_DEPTH && deepest <= MAX_BODY_DEPTH) {
            findBodies(deepest);
            grow();
        }
    }

    /** Returns the centre of each body. */
    List<Vec3> centres() {
        return centres;
    }

    /** Returns the index of the body whose vertebra holds a point of the solid, or −1. */
    int ownerOf(Vec3 point) {
        Vec3 at = grid.indexOf(point);
        int body =
                owners[grid.offset((int) Math.round(at.x()), (int) Math.round(at.y()), (int) Math.round(at.z()))] - 1;
        return body >= 0 && areVertebrae.get(body) && centres.get(body).distanceTo(point) < MAX_REACH ? body : -1;
    }

    /**
     * Peels from the deepest place outwards, since bodies that touch are apart only deep inside, and a flat one shows
     * only near the surface. A body's core grows until it would meet another's.
     */
    private void findBodies(double deepest) {
        VoxelBox whole = VoxelBox.covering(grid, grid).within(grid, 0);
        for (double depth = deepest - spacing; depth >= MIN_FLAT_DEPTH; depth -= spacing) {
            double least = depth;
            for (int[] core : Components.split(new Volume(grid, n -> depths[n] >= least ? 1 : 0), 1, whole)) {
                int[] known = Arrays.stream(core)
                        .map(n -> owners[n])
                        .filter(owner -> owner > 0)
                        .distinct()
                        .toArray();
                if (known.length == 0 && core.length * Boxes.voxelCubicMetres(grid) >= MIN_CORE_CUBIC_METRES) {
                    Vec3 centre = Components.centroid(grid, core);
                    if (depth >= MIN_BODY_DEPTH || fillsAPlaceInTheColumn(centre)) {
                        claim(core, bodyAt(centre));
                    }
                } else if (known.length == 1 && depth >= MIN_GROWING_DEPTH) {
                    claim(core, known[0] - 1);
                }
            }
        }
    }

    /** A collapsed body is no thicker than an arch, but it lies on another body and not behind one. */
    private boolean fillsAPlaceInTheColumn(Vec3 centre) {
        List<Vec3> ways = centres.stream().map(centre::minus).toList();
        return ways.stream().allMatch(way -> Math.abs(way.z()) > MIN_STACKING)
                && ways.stream()
                        .anyMatch(way ->
                                way.norm() < MAX_STACKING && Math.abs(way.z()) > way.norm() * Math.cos(MAX_SLOPE));
    }

    /** Returns the body of a new core. Those of a body that is thin in its middle lie side by side. */
    private int bodyAt(Vec3 centre) {
        for (int body = 0; body < centres.size(); body++) {
            Vec3 apart = centres.get(body).minus(centre);
            if (apart.norm() < MAX_CORE_RADIUS && Math.abs(apart.z()) < Math.max(MIN_STACKING, apart.norm() / 2)) {
                return body;
            }
        }
        centres.add(centre);
        areVertebrae.add(true);
        return centres.size() - 1;
    }

    private void claim(int[] core, int body) {
        Arrays.stream(core).forEach(n -> owners[n] = body + 1);
        Vec3 centre = Components.centroid(grid, core);
        if (Arrays.stream(core).anyMatch(n -> Boxes.centreOf(grid, n).distanceTo(centre) > MAX_CORE_RADIUS)) {
            areVertebrae.set(body, false);
        }
    }

    /** Dijkstra's search. It runs a node beyond the surface, so that every voxel's nearest node has an owner. */
    private void grow() {
        var queue = new PriorityQueue<>(Comparator.comparingDouble(Visit::cost));
        IntStream.range(0, owners.length)
                .filter(n -> owners[n] > 0)
                .forEach(n -> queue.add(new Visit(n, owners[n], 0)));
        int slice = grid.ni() * grid.nj();
        int[] steps = {1, -1, grid.ni(), -grid.ni(), slice, -slice};
        while (!queue.isEmpty()) {
            Visit from = queue.remove();
            for (int step : steps) {
                int node = from.node + step;
                // The cost of entering a node is the same from every side, so the first to reach it is the cheapest.
                if (owners[node] == 0 && depths[node] > -1.5 * spacing) {
                    owners[node] = from.owner;
                    // As the resistance of a wire goes with the inverse of its cross-section.
                    double radius = Math.max(MIN_DEPTH, depths[node]);
                    queue.add(new Visit(node, from.owner, from.cost + 1 / (radius * radius)));
                }
            }
        }
    }
}
