package org.sonodrill.hardware;

import org.sonodrill.geometry.Vec3;

/** The checks that the descriptions share. Each throws IllegalArgumentException, for NaN too. */
final class Require {
    private Require() {}

    static void positive(String what, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new IllegalArgumentException(what + " must be positive and finite, but is " + value);
        }
    }

    static void positive(String what, Vec3 value) {
        positive(what, value.x());
        positive(what, value.y());
        positive(what, value.z());
    }
}
