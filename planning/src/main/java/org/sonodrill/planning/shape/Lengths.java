package org.sonodrill.planning.shape;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;

/** Lengths and places as people read them. */
@API(status = INTERNAL)
public final class Lengths {
    private Lengths() {}

    public static String mm(double metres) {
        return String.format(Locale.ROOT, "%.1f mm", metres * 1000);
    }

    public static String ml(double cubicMetres) {
        return String.format(Locale.ROOT, "%.0f ml", cubicMetres * 1e6);
    }

    /** Returns millimetres for a file that people read: to a hundredth. */
    public static double rounded(double metres) {
        return Math.round(metres * 1e5) / 100.0;
    }

    /** Returns a point in millimetres, as finely as a case stores it. */
    public static List<Double> millimetres(Vec3 point) {
        return Stream.of(point.x(), point.y(), point.z())
                .map(metres -> Math.round(metres * 1e7) / 1e4)
                .toList();
    }

    public static Vec3 metres(List<Double> millimetres) {
        return Vec3.ofMillimetres(millimetres.get(0), millimetres.get(1), millimetres.get(2));
    }

    /** Returns a point as the command line takes it. */
    public static String point(Vec3 point) {
        return String.format(Locale.ROOT, "%.2f,%.2f,%.2f", point.x() * 1000, point.y() * 1000, point.z() * 1000);
    }
}
