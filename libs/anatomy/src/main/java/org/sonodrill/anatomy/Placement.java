package org.sonodrill.anatomy;

import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** Where a vertebra lies in RAS millimetres: the centre of its body, and its own right, front and up. */
record Placement(Vec3 centreMm, Vec3 right, Vec3 front, Vec3 up) {
    static Placement of(Vec3 centreMm, Rotation rotation) {
        return new Placement(centreMm, rotation.apply(Vec3.X), rotation.apply(Vec3.Y), rotation.apply(Vec3.Z));
    }

    Vec3 direction(double x, double y, double z) {
        return right.times(x).plus(front.times(y)).plus(up.times(z));
    }

    Vec3 point(double x, double y, double z) {
        return centreMm.plus(direction(x, y, z));
    }
}
