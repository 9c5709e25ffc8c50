package org.sonodrill.geometry;

/** A point or a vector. Lengths are metres unless a name says otherwise. */
public record Vec3(double x, double y, double z) {
    public static final Vec3 ZERO = new Vec3(0, 0, 0);
    public static final Vec3 X = new Vec3(1, 0, 0);
    public static final Vec3 Y = new Vec3(0, 1, 0);
    public static final Vec3 Z = new Vec3(0, 0, 1);

    /** Returns, in metres, the vector given in millimetres. */
    public static Vec3 ofMillimetres(double x, double y, double z) {
        return new Vec3(x / 1000, y / 1000, z / 1000);
    }

    public double[] toMillimetres() {
        return new double[] {x * 1000, y * 1000, z * 1000};
    }

    public Vec3 plus(Vec3 other) {
        return new Vec3(x + other.x, y + other.y, z + other.z);
    }

    public Vec3 minus(Vec3 other) {
        return new Vec3(x - other.x, y - other.y, z - other.z);
    }

    public Vec3 times(double factor) {
        return new Vec3(x * factor, y * factor, z * factor);
    }

    public double dot(Vec3 other) {
        return x * other.x + y * other.y + z * other.z;
    }

    public Vec3 cross(Vec3 other) {
        return new Vec3(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
    }

    public double norm() {
        return Math.sqrt(dot(this));
    }

    public double distanceTo(Vec3 other) {
        return minus(other).norm();
    }

    /** Returns the angle between two vectors in radians, accurate near 0 and π too. */
    public double angleTo(Vec3 other) {
        return Math.atan2(cross(other).norm(), dot(other));
    }

    /** Returns this direction at length 1; throws if the vector is zero or not finite. */
    public Vec3 unit() {
        double norm = norm();
        if (!(norm > 0 && Double.isFinite(norm))) {
            throw new IllegalArgumentException(this + " has no direction");
        }
        return times(1 / norm);
    }

    /** Returns the part of this vector at right angles to a unit axis. */
    public Vec3 across(Vec3 unitAxis) {
        return minus(unitAxis.times(dot(unitAxis)));
    }

    /** Returns some unit vector at right angles to this one. */
    public Vec3 perpendicular() {
        Vec3 axis = unit();
        return (Math.abs(axis.z) < 0.9 ? Z : X).across(axis).unit();
    }

    /** Returns the point that lies the given fraction of the way to another. */
    public Vec3 towards(Vec3 other, double fraction) {
        return plus(other.minus(this).times(fraction));
    }

    public boolean isFinite() {
        return Double.isFinite(x) && Double.isFinite(y) && Double.isFinite(z);
    }
}
