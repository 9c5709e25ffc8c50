package org.sonodrill.anatomy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/** The smooth lines that the vertebral bodies and the tips of the spinous processes follow, in RAS millimetres. */
final class SpineCurve {
    /** Where the spine lies at one height. The tip's y is behind all bone near that height. */
    record Section(double bodyX, double bodyY, double tipX, double tipY) {}

    private record Landmarks(Vec3 body, Vec3 tip) {
        double reachMm() {
            return body.y() - tip.y();
        }
    }

    private static final int LAST_VERSE_LABEL = 28;
    private static final int SMOOTHING_MM = 28;

    private final int z0;
    private final double[] bodyX;
    private final double[] bodyY;
    private final double[] tipX;
    private final double[] tipY;

    /** Follows the spine from one height to another, which must take in the whole mask. */
    SpineCurve(BoneMask mask, int z0, int z1) {
        this.z0 = z0;
        int count = z1 - z0 + 1;
        double[] hindmost = new double[count];
        Arrays.fill(hindmost, Double.POSITIVE_INFINITY);
        Map<Integer, List<Vec3>> vertebrae = new TreeMap<>();
        Box box = mask.box();
        box.forEach((x, y, z) -> {
            int label = mask.label(box.offset(x, y, z));
            if (label > 0) {
                hindmost[z - z0] = Math.min(hindmost[z - z0], y);
                if (label <= LAST_VERSE_LABEL && ((x + y + z) & 3) == 0) {
                    vertebrae.computeIfAbsent(label, key -> new ArrayList<>()).add(new Vec3(x, y, z));
                }
            }
        });
        List<Landmarks> all =
                vertebrae.values().stream().map(SpineCurve::landmarks).toList();
        double longest = all.stream()
                .mapToDouble(Landmarks::reachMm)
                .max()
                .orElseThrow(() -> new BadInputException(
                        "the labels hold no vertebra, so no CT can be generated; give VerSe values, 1 to 28"));
        // A vertebra that the scan cuts off may lack its spinous process, and would pull the skin inwards.
        List<Landmarks> whole =
                all.stream().filter(v -> v.reachMm() >= 0.6 * longest).toList();
        bodyX = through(whole, Landmarks::body, Vec3.X, count);
        bodyY = through(whole, Landmarks::body, Vec3.Y, count);
        tipX = through(whole, Landmarks::tip, Vec3.X, count);
        tipY = through(whole, Landmarks::tip, Vec3.Y, count);
        moveBehind(hindmost);
    }

    Section at(int z) {
        return new Section(bodyX[z - z0], bodyY[z - z0], tipX[z - z0], tipY[z - z0]);
    }

    private static Landmarks landmarks(List<Vec3> points) {
        double back = points.stream().mapToDouble(Vec3::y).min().orElseThrow();
        double front = points.stream().mapToDouble(Vec3::y).max().orElseThrow();
        return new Landmarks(mean(points, front - 0.42 * (front - back), front), mean(points, back, back + 3));
    }

    private static Vec3 mean(List<Vec3> points, double lowY, double highY) {
        List<Vec3> slab =
                points.stream().filter(p -> p.y() >= lowY && p.y() <= highY).toList();
        return slab.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / slab.size());
    }

    /** Returns one coordinate of a smooth line near the landmarks, which runs straight on beyond the last. */
    private double[] through(List<Landmarks> vertebrae, Function<Landmarks, Vec3> landmark, Vec3 axis, int count) {
        List<Vec3> points = vertebrae.stream()
                .map(landmark)
                .sorted(Comparator.comparingDouble(Vec3::z))
                .toList();
        double[] line = new double[count];
        int next = 0;
        for (int n = 0; n < count; n++) {
            while (next < points.size() && points.get(next).z() <= z0 + n) {
                next++;
            }
            Vec3 below = points.get(Math.max(next - 1, 0));
            Vec3 above = points.get(Math.min(next, points.size() - 1));
            double fraction = above.z() > below.z() ? (z0 + n - below.z()) / (above.z() - below.z()) : 0;
            line[n] = below.towards(above, fraction).dot(axis);
        }
        return smooth(line);
    }

    /** Bends the line of the tips back wherever bone pokes through it. */
    private void moveBehind(double[] hindmost) {
        // Smoothing a maximum over the same reach can never fall below the value at the centre.
        double[] shift = new double[tipY.length];
        for (int n = 0; n < shift.length; n++) {
            for (int m = Math.max(0, n - SMOOTHING_MM); m <= Math.min(shift.length - 1, n + SMOOTHING_MM); m++) {
                shift[n] = Math.max(shift[n], tipY[m] - hindmost[m]);
            }
        }
        double[] smoothShift = smooth(shift);
        Arrays.setAll(tipY, n -> tipY[n] - smoothShift[n]);
    }

    private static double[] smooth(double[] line) {
        double[] result = new double[line.length];
        for (int n = 0; n < line.length; n++) {
            for (int step = -SMOOTHING_MM; step <= SMOOTHING_MM; step++) {
                double value = line[Math.max(0, Math.min(line.length - 1, n + step))];
                result[n] += value * Blend.bump(step, SMOOTHING_MM) / SMOOTHING_MM;
            }
        }
        return result;
    }
}
