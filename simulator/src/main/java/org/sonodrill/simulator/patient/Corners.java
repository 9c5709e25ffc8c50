package org.sonodrill.simulator.patient;

import org.sonodrill.geometry.Vec3;

/** The corners of axis-aligned boxes. */
final class Corners {
    private Corners() {}

    static Vec3 cube(double edge) {
        return new Vec3(edge, edge, edge);
    }

    static Vec3 lowest(Vec3 a, Vec3 b) {
        return new Vec3(Math.min(a.x(), b.x()), Math.min(a.y(), b.y()), Math.min(a.z(), b.z()));
    }

    static Vec3 highest(Vec3 a, Vec3 b) {
        return new Vec3(Math.max(a.x(), b.x()), Math.max(a.y(), b.y()), Math.max(a.z(), b.z()));
    }
}
