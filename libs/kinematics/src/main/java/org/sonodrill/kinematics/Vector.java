package org.sonodrill.kinematics;

import org.sonodrill.geometry.Vec3;

/** A vector that is changed in place, for loops that may not allocate. An argument may be the vector itself. */
final class Vector {
    double x;
    double y;
    double z;

    static Vector[] array(int length) {
        var vectors = new Vector[length];
        for (int i = 0; i < length; i++) {
            vectors[i] = new Vector();
        }
        return vectors;
    }

    void set(double newX, double newY, double newZ) {
        x = newX;
        y = newY;
        z = newZ;
    }

    void set(Vector v) {
        set(v.x, v.y, v.z);
    }

    void set(Vec3 v) {
        set(v.x(), v.y(), v.z());
    }

    void setDifference(Vector a, Vector b) {
        set(a.x - b.x, a.y - b.y, a.z - b.z);
    }

    void setCross(Vector a, Vector b) {
        set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
    }

    void add(double factor, Vector v) {
        set(x + factor * v.x, y + factor * v.y, z + factor * v.z);
    }

    void addCross(Vector a, Vector b) {
        set(x + a.y * b.z - a.z * b.y, y + a.z * b.x - a.x * b.z, z + a.x * b.y - a.y * b.x);
    }

    void scale(double factor) {
        set(factor * x, factor * y, factor * z);
    }

    double dot(Vector v) {
        return x * v.x + y * v.y + z * v.z;
    }

    double norm() {
        return Math.sqrt(dot(this));
    }
}
