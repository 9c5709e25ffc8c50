package org.sonodrill.operation.grade;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/** Grids that are laid round points or moved, and the values on them. */
final class Lattices {
    private Lattices() {}

    /** Returns the axis-aligned grid that reaches a margin beyond the points. */
    static Grid around(List<Vec3> points, double marginMetres, double spacingMetres) {
        var x = points.stream().mapToDouble(Vec3::x).summaryStatistics();
        var y = points.stream().mapToDouble(Vec3::y).summaryStatistics();
        var z = points.stream().mapToDouble(Vec3::z).summaryStatistics();
        var margin = new Vec3(marginMetres, marginMetres, marginMetres);
        return Grid.covering(
                new Vec3(x.getMin(), y.getMin(), z.getMin()).minus(margin),
                new Vec3(x.getMax(), y.getMax(), z.getMax()).plus(margin),
                spacingMetres);
    }

    static Grid around(Grid grid, double marginMetres, double spacingMetres) {
        var whole = new VoxelBox(0, 0, 0, grid.ni() - 1, grid.nj() - 1, grid.nk() - 1);
        return around(List.of(whole.corners(grid)), marginMetres, spacingMetres);
    }

    static float[] sample(Grid grid, ToDoubleFunction<Vec3> value) {
        float[] values = new float[grid.voxelCount()];
        for (int n = 0; n < values.length; n++) {
            values[n] = (float) value.applyAsDouble(Boxes.centreOf(grid, n));
        }
        return values;
    }

    /** Returns the same voxels in another frame, with no resampling. */
    static Volume moved(Volume volume, Pose<?, ?> pose) {
        Grid from = volume.grid();
        Vec3[] steps = Stream.of(from.stepI(), from.stepJ(), from.stepK())
                .map(pose::rotate)
                .toArray(Vec3[]::new);
        return new Volume(
                new Grid(from.ni(), from.nj(), from.nk(), pose.apply(from.origin()), steps[0], steps[1], steps[2]),
                volume::at);
    }

    /** Returns NaN if there are no values. */
    static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? Double.NaN : sorted[sorted.length / 2];
    }
}
