package org.sonodrill.planning.check;

import java.util.Comparator;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;
import org.sonodrill.planning.shape.Vertebra;

/** Ways to spoil a patient's labels, and to make the CT that of another scanner or of weaker bone. */
public final class Alterations {
    private Alterations() {}

    public static Volume shifted(Volume volume, Vec3 by) {
        return moved(volume, point -> point.plus(by));
    }

    public static Volume turned(Volume volume, Vec3 about, Vec3 rotationVector) {
        return moved(volume, point -> about.plus(Rotation.exp(rotationVector).apply(point.minus(about))));
    }

    /** Mirrors in the plane through a point. */
    public static Volume mirrored(Volume volume, Vec3 through, Vec3 normal) {
        return moved(
                volume,
                point -> point.minus(normal.times(2 * point.minus(through).dot(normal))));
    }

    /** Mirrors as reversing the array from left to right does, in a volume on the given grid. */
    public static Volume reversed(Volume volume, Grid array) {
        Vec3 sideways = Stream.of(array.stepI(), array.stepJ(), array.stepK())
                .map(Vec3::unit)
                .max(Comparator.comparingDouble(step -> Math.abs(step.x())))
                .orElseThrow();
        return mirrored(
                volume,
                array.pointAt((array.ni() - 1) / 2.0, (array.nj() - 1) / 2.0, (array.nk() - 1) / 2.0),
                sideways);
    }

    private static Volume moved(Volume volume, UnaryOperator<Vec3> motion) {
        Grid g = volume.grid();
        Vec3 origin = motion.apply(g.origin());
        UnaryOperator<Vec3> step = old -> motion.apply(g.origin().plus(old)).minus(origin);
        return new Volume(
                new Grid(
                        g.ni(),
                        g.nj(),
                        g.nk(),
                        origin,
                        step.apply(g.stepI()),
                        step.apply(g.stepJ()),
                        step.apply(g.stepK())),
                volume::at);
    }

    /** Gives each voxel a new value, from its place and its old one. */
    public static Volume painted(Volume volume, ToDoubleBiFunction<Vec3, Integer> paint) {
        short[] values = new short[volume.grid().voxelCount()];
        for (int n = 0; n < values.length; n++) {
            values[n] = (short) Math.round(paint.applyAsDouble(Boxes.centreOf(volume.grid(), n), (int) volume.at(n)));
        }
        return Volume.of(volume.grid(), values);
    }

    /** Takes 60 % of the mineral out of the bone, blurs over a slice of 5 mm, and adds noise of 30 HU. */
    public static Volume porousThickAndNoisy(Volume ct) {
        var random = new Random(1);
        Volume porous = painted(ct, (point, hu) -> hu > 40 ? 40 + 0.4 * (hu - 40) : hu);
        return painted(
                porous,
                (point, hu) -> 30 * random.nextGaussian()
                        + IntStream.rangeClosed(-2, 2)
                                .mapToDouble(mm -> porous.interpolate(point.plus(Vec3.ofMillimetres(0, 0, mm))))
                                .average()
                                .orElseThrow());
    }

    /** Gives another value to a vertebra's arch: to all of it, or to that on one side. */
    public static Volume archRelabelled(Volume labels, Vertebra vertebra, int from, int to, boolean leftOnly) {
        return painted(labels, (point, value) -> {
            Vec3 local = value == from ? vertebra.local(point) : Vec3.ZERO;
            return local.y() < vertebra.posteriorWallMetres() && !(leftOnly && local.x() > 0) ? to : value;
        });
    }

    /** Grows a label by a margin, in some places. */
    public static Volume grown(Volume labels, Vertebra vertebra, int label, double metres, Predicate<Vec3> where) {
        return painted(
                labels,
                (point, value) ->
                        value == 0 && where.test(point) && vertebra.field().at(point) < metres ? label : value);
    }
}
