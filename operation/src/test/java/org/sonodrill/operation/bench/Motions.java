package org.sonodrill.operation.bench;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** Seeded poses, as a noisy tracker would report them. */
final class Motions {
    static final Vec3 DIVOT = new Vec3(0.1, -0.3, -1.5);

    final SplittableRandom random;
    final Vec3 tipInMarker;
    private final Rotation upright;

    Motions(long seed) {
        random = new SplittableRandom(seed);
        tipInMarker = vector(1).unit().times(0.2);
        upright = Rotation.exp(vector(1));
    }

    Vec3 vector(double sigma) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).times(sigma);
    }

    <A extends Frame, B extends Frame> Pose<A, B> pose(double metres, double radians) {
        return new Pose<>(Rotation.exp(vector(radians)), vector(metres));
    }

    Pose<Tracker, Marker> seen(Pose<Tracker, Marker> truly) {
        return truly.times(this.<Marker, Marker>pose(0.00006, 0.0003));
    }

    /** Turns the tool by each rotation vector, in its marker's frame, about its tip. */
    List<Pose<Tracker, Marker>> aboutTip(int count, IntFunction<Vec3> turn) {
        return IntStream.range(0, count)
                .mapToObj(n -> upright.times(Rotation.exp(turn.apply(n))))
                .map(rotation -> seen(new Pose<>(rotation, DIVOT.minus(rotation.apply(tipInMarker)))))
                .toList();
    }

    List<Pose<Tracker, Marker>> cone(double degrees) {
        Vec3 x = tipInMarker.perpendicular();
        Vec3 y = tipInMarker.unit().cross(x);
        return aboutTip(
                200,
                n -> x.times(Math.cos(n * 0.15))
                        .plus(y.times(Math.sin(n * 0.15)))
                        .times(Math.toRadians(degrees)));
    }
}
