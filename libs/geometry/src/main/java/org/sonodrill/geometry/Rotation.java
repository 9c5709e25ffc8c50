package org.sonodrill.geometry;

/** A proper rotation, held as a unit quaternion so that long products cannot drift into a shear. */
public record Rotation(double w, double x, double y, double z) {
    public static final Rotation IDENTITY = new Rotation(1, 0, 0, 0);

    /** Loose enough for matrices that travelled as 32-bit floats. */
    private static final double TOLERANCE = 1e-3;

    /** Normalises the quaternion; throws if it is not close to unit length. */
    public Rotation {
        double norm = Math.sqrt(w * w + x * x + y * y + z * z);
        if (!(Math.abs(norm - 1) < TOLERANCE)) {
            throw new IllegalArgumentException("a rotation needs a unit quaternion, but its length is " + norm);
        }
        // Leaving a unit quaternion's bits alone lets a stored rotation read back exactly.
        if (Math.abs(norm - 1) > 1e-14) {
            w /= norm;
            x /= norm;
            y /= norm;
            z /= norm;
        }
    }

    /** Returns the turn about the vector's direction by its length in radians. */
    public static Rotation exp(Vec3 rotationVector) {
        double angle = rotationVector.norm();
        Vec3 v = rotationVector.times(angle < 1e-9 ? 0.5 : Math.sin(angle / 2) / angle);
        return new Rotation(Math.cos(angle / 2), v.x(), v.y(), v.z());
    }

    /** Returns the smallest rotation that turns one direction into another. */
    public static Rotation between(Vec3 from, Vec3 to) {
        Vec3 axis = from.unit().cross(to.unit());
        return exp((axis.norm() < 1e-12 ? from.perpendicular() : axis.unit()).times(from.angleTo(to)));
    }

    /** Returns the rotation whose matrix has these columns; throws if they hold a scale, shear or mirror. */
    public static Rotation ofAxes(Vec3 a, Vec3 b, Vec3 c) {
        double fault = Math.abs(a.norm() - 1) + Math.abs(b.norm() - 1) + Math.abs(a.dot(b));
        if (!(fault + a.cross(b).distanceTo(c) < TOLERANCE)) {
            throw new IllegalArgumentException("the axes " + a + ", " + b + ", " + c + " are not a rotation");
        }
        // Dividing by the largest component keeps every half-turn accurate.
        double trace = a.x() + b.y() + c.z();
        if (trace > 0) {
            double s = 2 * Math.sqrt(1 + trace);
            return new Rotation(s / 4, (b.z() - c.y()) / s, (c.x() - a.z()) / s, (a.y() - b.x()) / s);
        }
        if (a.x() > b.y() && a.x() > c.z()) {
            double s = 2 * Math.sqrt(1 + 2 * a.x() - trace);
            return new Rotation((b.z() - c.y()) / s, s / 4, (b.x() + a.y()) / s, (c.x() + a.z()) / s);
        }
        if (b.y() > c.z()) {
            double s = 2 * Math.sqrt(1 + 2 * b.y() - trace);
            return new Rotation((c.x() - a.z()) / s, (b.x() + a.y()) / s, s / 4, (c.y() + b.z()) / s);
        }
        double s = 2 * Math.sqrt(1 + 2 * c.z() - trace);
        return new Rotation((a.y() - b.x()) / s, (c.x() + a.z()) / s, (c.y() + b.z()) / s, s / 4);
    }

    /** Returns the rotation vector, of length at most π. */
    public Vec3 log() {
        Vec3 v = new Vec3(x, y, z).times(w < 0 ? -1 : 1);
        double sine = v.norm();
        return v.times(sine < 1e-9 ? 2 : 2 * Math.atan2(sine, Math.abs(w)) / sine);
    }

    public Rotation times(Rotation r) {
        return new Rotation(
                w * r.w - x * r.x - y * r.y - z * r.z,
                w * r.x + x * r.w + y * r.z - z * r.y,
                w * r.y - x * r.z + y * r.w + z * r.x,
                w * r.z + x * r.y - y * r.x + z * r.w);
    }

    public Rotation inverse() {
        return new Rotation(w, -x, -y, -z);
    }

    public Vec3 apply(Vec3 v) {
        // v + w·t + q × t, with t = 2 q × v
        double tx = 2 * (y * v.z() - z * v.y());
        double ty = 2 * (z * v.x() - x * v.z());
        double tz = 2 * (x * v.y() - y * v.x());
        return new Vec3(
                v.x() + w * tx + y * tz - z * ty, v.y() + w * ty + z * tx - x * tz, v.z() + w * tz + x * ty - y * tx);
    }

    /** Returns the angle in radians of the turn from this rotation to another. */
    public double angleTo(Rotation other) {
        return inverse().times(other).log().norm();
    }

    /** Returns the rotation that lies the given fraction along the shortest turn to another. */
    public Rotation towards(Rotation other, double fraction) {
        return times(exp(inverse().times(other).log().times(fraction)));
    }
}
