package org.sonodrill.hardware;

import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;

/**
 * How a probe's scan lines leave its face: side by side from a flat one, or fanned out in x from a convex one. A point's
 * <i>line coordinates</i> are the arc along the face to its line, its y, and its depth along that line. Under a flat
 * face they are its coordinates in the probe frame.
 *
 * @param radiusMetres of the face; infinite if it is flat
 */
@API(status = API.Status.INTERNAL)
public record ScanLines(double radiusMetres) {
    public static final ScanLines PARALLEL = new ScanLines(Double.POSITIVE_INFINITY);

    public ScanLines {
        if (!(radiusMetres > 0)) {
            throw new IllegalArgumentException("a probe's face cannot have a radius of " + radiusMetres + " m");
        }
    }

    public boolean diverge() {
        return Double.isFinite(radiusMetres);
    }

    /** Returns the point of the probe frame that has these line coordinates. */
    public Vec3 pointAt(double arc, double y, double depth) {
        if (!diverge()) {
            return new Vec3(arc, y, depth);
        }
        Vec3 fromCentre = directionAt(arc).times(radiusMetres + depth);
        return new Vec3(fromCentre.x(), y, fromCentre.z() - radiusMetres);
    }

    /** Returns the line coordinates of a point of the probe frame. */
    public Vec3 coordinatesOf(Vec3 point) {
        if (!diverge()) {
            return point;
        }
        double z = point.z() + radiusMetres;
        return new Vec3(
                radiusMetres * StrictMath.atan2(point.x(), z),
                point.y(),
                Math.sqrt(point.x() * point.x() + z * z) - radiusMetres);
    }

    /** Returns the direction of the line that starts so far along the face. */
    public Vec3 directionAt(double arc) {
        return diverge() ? new Vec3(StrictMath.sin(arc / radiusMetres), 0, StrictMath.cos(arc / radiusMetres)) : Vec3.Z;
    }

    /** Returns the direction of the line through a point of the probe frame. */
    public Vec3 directionThrough(Vec3 point) {
        if (!diverge()) {
            return Vec3.Z;
        }
        var fromCentre = new Vec3(point.x(), 0, point.z() + radiusMetres);
        return fromCentre.times(1 / Math.max(fromCentre.norm(), Double.MIN_NORMAL));
    }

    /** Returns how many times further apart two lines are at a depth than on the face. */
    public double spreadAt(double depth) {
        return 1 + depth / radiusMetres;
    }
}
