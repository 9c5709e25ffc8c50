package org.sonodrill.planning.shape;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Locale;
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

    /** Returns a point as the command line takes it. */
    public static String point(Vec3 point) {
        return String.format(Locale.ROOT, "%.2f,%.2f,%.2f", point.x() * 1000, point.y() * 1000, point.z() * 1000);
    }
}
