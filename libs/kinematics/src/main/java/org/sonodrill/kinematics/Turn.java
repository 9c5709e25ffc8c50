package org.sonodrill.kinematics;

import org.sonodrill.geometry.Rotation;

/** A unit quaternion that is changed in place, for loops that may not allocate. */
final class Turn {
    private double w = 1;
    private double x;
    private double y;
    private double z;

    void set(Turn t) {
        set(t.w, t.x, t.y, t.z);
    }

    void set(Rotation r) {
        set(r.w(), r.x(), r.y(), r.z());
    }

    private void set(double newW, double newX, double newY, double newZ) {
        w = newW;
        x = newX;
        y = newY;
        z = newZ;
    }

    /** Turns further about a unit axis that is given in the outer frame. */
    void turnAbout(Vector axis, double radians) {
        double c = Math.cos(radians / 2);
        double s = Math.sin(radians / 2);
        set(
                c * w - s * (axis.x * x + axis.y * y + axis.z * z),
                c * x + s * (axis.x * w + axis.y * z - axis.z * y),
                c * y + s * (axis.y * w + axis.z * x - axis.x * z),
                c * z + s * (axis.z * w + axis.x * y - axis.y * x));
    }

    /** Returns the angle of the shortest turn to a goal, and writes its unit axis in the outer frame (or zero). */
    double angleTo(Turn goal, Vector axisOut) {
        // goal · this⁻¹
        double cosine = goal.w * w + goal.x * x + goal.y * y + goal.z * z;
        axisOut.set(
                goal.x * w - goal.w * x - goal.y * z + goal.z * y,
                goal.y * w - goal.w * y - goal.z * x + goal.x * z,
                goal.z * w - goal.w * z - goal.x * y + goal.y * x);
        double sine = axisOut.norm();
        axisOut.scale(sine == 0 ? 0 : Math.copySign(1 / sine, cosine));
        return 2 * Math.atan2(sine, Math.abs(cosine));
    }

    void apply(Vector v, Vector out) {
        rotate(w, v, out);
    }

    void applyInverse(Vector v, Vector out) {
        rotate(-w, v, out);
    }

    private void rotate(double scalar, Vector v, Vector out) {
        double tx = 2 * (y * v.z - z * v.y);
        double ty = 2 * (z * v.x - x * v.z);
        double tz = 2 * (x * v.y - y * v.x);
        out.set(
                v.x + scalar * tx + y * tz - z * ty,
                v.y + scalar * ty + z * tx - x * tz,
                v.z + scalar * tz + x * ty - y * tx);
    }

    Rotation toRotation() {
        return new Rotation(w, x, y, z);
    }
}
