package org.sonodrill.planning.check;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.labels.Cavities;
import org.sonodrill.planning.labels.Components;
import org.sonodrill.planning.shape.Boxes;

/** One label as a solid. Its bodies are where it is thick: an arch is hardly half as thick as a vertebral body. */
final class BoneShape {
    private static final double SPACING = 0.0015;

    /** Gaps up to twice this wide are pores. A spinal canal is wider. */
    private static final double PORE_RADIUS = 0.003;

    private static final double CORE_SHARE = 0.6;

    /** Little of an arch lies this deep. */
    private static final double MIN_BODY_DEPTH = 0.0045;

    /** A collapsed body may part into several cores, but they lie side by side: closer than this along the spine. */
    private static final double MIN_STACKING = 0.015;

    private static final double MAX_SLOPE = Math.toRadians(50);
    private static final double MIN_SECOND_CORE = 0.15;

    /** A tenth of a millilitre. */
    private static final int MIN_CORE_NODES = 30;

    private static final double HALF_CANAL = 0.007;
    private static final double BEYOND_PEDICLE = 0.010;
    private static final int SAMPLE_STRIDE = 7;

    private final Grid grid;
    private final float[] depths;
    private final double deepest;
    private final boolean cervical;

    /** The nodes in the thick of the largest body. */
    private final int[] core;

    BoneShape(Volume labels, int label) {
        DistanceField field = DistanceField.around(labels, label, PORE_RADIUS + 2 * SPACING, SPACING);
        grid = field.grid();
        cervical = label <= Level.C7.verseLabel();
        depths = new float[grid.voxelCount()];
        for (int n = 0; n < depths.length; n++) {
            depths[n] = (float) -field.at(Boxes.centreOf(grid, n));
        }
        deepest = IntStream.range(0, depths.length)
                .mapToDouble(n -> depths[n])
                .max()
                .orElseThrow();
        // A scrap of a label may have no node inside. Its core is then the nearest node.
        core = coresBelow(Math.min(deepest, CORE_SHARE * deepest)).get(0);
    }

    /** Returns the nodes of each connected part that lies at least so deep, the largest part first. */
    private List<int[]> coresBelow(double depth) {
        var deep = new Volume(grid, n -> depths[n] >= depth ? 1 : 0);
        return Components.split(deep, 1, new VoxelBox(0, 0, 0, grid.ni() - 1, grid.nj() - 1, grid.nk() - 1)).stream()
                .sorted(Comparator.comparingInt(nodes -> -nodes.length))
                .toList();
    }

    Vec3 bodyCentre() {
        return Components.centroid(grid, core);
    }

    /** Returns how far a point lies outside the balls that fit in the body. */
    double distanceToBody(Vec3 point) {
        return Arrays.stream(core)
                .mapToDouble(n -> Boxes.centreOf(grid, n).distanceTo(point) - depths[n])
                .min()
                .orElseThrow();
    }

    /**
     * Returns the share of the bone that lies well outside the body and behind it, to one side of the midline. What lies
     * beside the body counts only in the neck, where the lateral masses do: a pig's transverse processes spring from it.
     */
    double archShare(Side side) {
        Vec3 centre = bodyCentre();
        return IntStream.iterate(0, n -> n < depths.length, n -> n + SAMPLE_STRIDE)
                .filter(n -> depths[n] > 0)
                .mapToObj(n -> Boxes.centreOf(grid, n))
                .mapToInt(point -> side.sign() * (point.x() - centre.x()) > HALF_CANAL
                                && (cervical || centre.y() - point.y() > deepest)
                                && distanceToBody(point) > BEYOND_PEDICLE
                        ? 1
                        : 0)
                .average()
                .orElse(0);
    }

    /** Returns how far from the largest body another lies along the spine, or 0 if there is only one. */
    double bodySpacingMetres() {
        // Bodies that touch part only at a great depth, and one that is flatter than the other shows only at a small.
        return DoubleStream.iterate(MIN_BODY_DEPTH, depth -> depth < deepest, depth -> depth + SPACING)
                .map(depth -> spacingOf(coresBelow(depth)))
                .filter(spacing -> spacing > 0)
                .findFirst()
                .orElse(0);
    }

    private double spacingOf(List<int[]> cores) {
        Vec3 centre = Components.centroid(grid, cores.get(0));
        return cores.stream()
                .filter(nodes -> nodes.length >= Math.max(MIN_CORE_NODES, MIN_SECOND_CORE * cores.get(0).length))
                .map(nodes -> Components.centroid(grid, nodes).minus(centre))
                .filter(apart -> Math.abs(apart.z()) > Math.max(MIN_STACKING, apart.norm() * Math.cos(MAX_SLOPE)))
                .mapToDouble(Vec3::norm)
                .min()
                .orElse(0);
    }

    /** Returns the share of the bone's inside that the label leaves out, once the pores of its surface are closed. */
    double hollowShare() {
        var grown = new Volume(grid, n -> depths[n] > -PORE_RADIUS ? 1 : 0);
        DistanceField outline = DistanceField.around(Cavities.of(grown, 1).filled(), 1, SPACING, SPACING);
        var missing = IntStream.range(0, depths.length)
                .filter(n -> outline.at(Boxes.centreOf(grid, n)) < -2 * PORE_RADIUS)
                .map(n -> depths[n] < 0 ? 1 : 0)
                .average();
        return missing.orElse(0);
    }
}
