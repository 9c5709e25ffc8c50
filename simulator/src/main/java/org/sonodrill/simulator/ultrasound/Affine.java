package org.sonodrill.simulator.ultrasound;

import java.util.function.UnaryOperator;
import org.sonodrill.geometry.Vec3;

/** An affine map that is applied one coordinate at a time, so that inner loops allocate nothing. */
record Affine(Vec3 origin, Vec3 alongX, Vec3 alongY, Vec3 alongZ) {
    /** Captures a map, which must be affine. */
    static Affine of(UnaryOperator<Vec3> map) {
        Vec3 origin = map.apply(Vec3.ZERO);
        return new Affine(
                origin,
                map.apply(Vec3.X).minus(origin),
                map.apply(Vec3.Y).minus(origin),
                map.apply(Vec3.Z).minus(origin));
    }

    double x(double x, double y, double z) {
        return origin.x() + alongX.x() * x + alongY.x() * y + alongZ.x() * z;
    }

    double y(double x, double y, double z) {
        return origin.y() + alongX.y() * x + alongY.y() * y + alongZ.y() * z;
    }

    double z(double x, double y, double z) {
        return origin.z() + alongX.z() * x + alongY.z() * y + alongZ.z() * z;
    }
}
