package org.sonodrill.geometry;

import java.util.List;
import org.apiguardian.api.API;

/** How far apart some points lie. */
@API(status = API.Status.INTERNAL)
public final class Spread {
    private Spread() {}

    /** Returns the greatest distance between any two, or 0. It compares every pair. */
    public static double of(List<Vec3> points) {
        return points.stream()
                .flatMapToDouble(one -> points.stream().mapToDouble(one::distanceTo))
                .max()
                .orElse(0);
    }
}
