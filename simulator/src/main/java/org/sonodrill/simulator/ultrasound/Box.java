package org.sonodrill.simulator.ultrasound;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.geometry.Vec3;

/** An axis-aligned box. */
record Box(Vec3 low, Vec3 high) {
    static Box around(List<Vec3> points) {
        Vec3 low = points.get(0);
        Vec3 high = low;
        for (Vec3 p : points) {
            low = new Vec3(Math.min(low.x(), p.x()), Math.min(low.y(), p.y()), Math.min(low.z(), p.z()));
            high = new Vec3(Math.max(high.x(), p.x()), Math.max(high.y(), p.y()), Math.max(high.z(), p.z()));
        }
        return new Box(low, high);
    }

    List<Vec3> corners() {
        List<Vec3> corners = new ArrayList<>(8);
        for (int n = 0; n < 8; n++) {
            corners.add(new Vec3(
                    ((n & 1) == 0 ? low : high).x(), ((n & 2) == 0 ? low : high).y(), (n < 4 ? low : high).z()));
        }
        return corners;
    }

    Box grownBy(Vec3 margin) {
        return new Box(low.minus(margin), high.plus(margin));
    }

    /** Returns the smallest box around this one whose corners are multiples of a step. */
    Box roundedOutTo(double step) {
        return new Box(floor(low, step), floor(high.times(-1), step).times(-1));
    }

    boolean contains(Box other) {
        return ordered(low, other.low) && ordered(other.high, high);
    }

    private static Vec3 floor(Vec3 v, double step) {
        return new Vec3(Math.floor(v.x() / step), Math.floor(v.y() / step), Math.floor(v.z() / step)).times(step);
    }

    private static boolean ordered(Vec3 a, Vec3 b) {
        return a.x() <= b.x() && a.y() <= b.y() && a.z() <= b.z();
    }
}
