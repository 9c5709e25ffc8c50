package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.RegistrationProvider.Points;

/** Points that are thought to lie on bone, in metres. */
public record Cloud(List<Point> points) implements Points {
    private static final double DWELL_CELL_METRES = 0.003;

    /** The frame in which a recording or a file of points has its coordinates. */
    public interface Scan extends Frame {}

    /** The beam is the unit direction of the sound that found the point, or zero if that is not known. */
    public record Point(Vec3 at, Vec3 beam, double confidence) {}

    record Cell(long i, long j, long k) {
        static Cell of(Vec3 point, double size) {
            return new Cell(Math.round(point.x() / size), Math.round(point.y() / size), Math.round(point.z() / size));
        }
    }

    public static Cloud of(List<Vec3> points) {
        return new Cloud(points.stream().map(at -> new Point(at, Vec3.ZERO, 1)).toList());
    }

    @Override
    public int count() {
        return points.size();
    }

    @Override
    public Vec3 at(int index) {
        return points.get(index).at;
    }

    public Vec3 beam(int index) {
        return points.get(index).beam;
    }

    @Override
    public double confidence(int index) {
        return points.get(index).confidence;
    }

    @Override
    public Vec3 centroid() {
        Vec3 sum = Vec3.ZERO;
        for (Point point : points) {
            sum = sum.plus(point.at);
        }
        return sum.times(1.0 / count());
    }

    /** The first points of an {@link #evened} cloud are a fair sample of it. */
    @Override
    public Cloud thinnedTo(int maxCount) {
        return count() <= maxCount ? this : new Cloud(List.copyOf(points.subList(0, maxCount)));
    }

    /**
     * Returns the points in random order, without the excess where the probe dwelt. One point for each cell would go too
     * far: it gives stray points as much say as the bone.
     */
    public Cloud evened() {
        Map<Cell, Integer> counts = new HashMap<>();
        points.forEach(point -> counts.merge(Cell.of(point.at, DWELL_CELL_METRES), 1, Integer::sum));
        int usual = points.stream()
                .mapToInt(point -> counts.getOrDefault(Cell.of(point.at, DWELL_CELL_METRES), 0))
                .sorted()
                .skip(count() / 2)
                .findFirst()
                .orElse(0);
        counts.clear();
        var random = new Random(1);
        List<Point> kept = new ArrayList<>(points);
        Collections.shuffle(kept, random);
        kept.removeIf(point -> counts.merge(Cell.of(point.at, DWELL_CELL_METRES), 1, Integer::sum) > usual);
        Collections.shuffle(kept, random);
        return new Cloud(List.copyOf(kept));
    }

    public Cloud moved(Pose<Scan, Scan> motion) {
        return new Cloud(points.stream()
                .map(point -> new Point(motion.apply(point.at), motion.rotate(point.beam), point.confidence))
                .toList());
    }

    public Cloud mirrored() {
        return new Cloud(points.stream()
                .map(point -> new Point(mirrored(point.at), mirrored(point.beam), point.confidence))
                .toList());
    }

    private static Vec3 mirrored(Vec3 v) {
        return new Vec3(-v.x(), v.y(), v.z());
    }

    /** Returns the rms distance between the places that two poses give the points. */
    public <F extends Frame> double gapMetres(Pose<F, Scan> a, Pose<F, Scan> b) {
        double sum = 0;
        for (Point point : points) {
            Vec3 gap = a.apply(point.at).minus(b.apply(point.at));
            sum += gap.dot(gap);
        }
        return Math.sqrt(sum / count());
    }
}
