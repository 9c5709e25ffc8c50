package org.sonodrill.planning;

import java.util.Locale;
import org.sonodrill.geometry.Vec3;

/** Lengths and places as people read them. */
final class Words {
    private Words() {}

    static String mm(double metres) {
        return String.format(Locale.ROOT, "%.1f mm", metres * 1000);
    }

    /** Returns a point as the command line takes it. */
    static String point(Vec3 point) {
        return String.format(Locale.ROOT, "%.2f,%.2f,%.2f", point.x() * 1000, point.y() * 1000, point.z() * 1000);
    }
}
