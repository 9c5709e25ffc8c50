package org.sonodrill.anatomy;

import org.sonodrill.geometry.Vec3;

/** A straight, tapering bar with an elliptical section and rounded ends. Flattened, it is a plate. */
final class Limb implements Solid {
    /** One end: its centre, and the section's full width and height there. */
    record End(Vec3 centreMm, double widthMm, double heightMm) {
        double radiusMm() {
            return Math.max(widthMm, heightMm) / 2;
        }
    }

    private final End from;
    private final End to;
    private final double lengthMm;
    private final Vec3 along;
    private final Vec3 high;
    private final Vec3 wide;

    /** Makes a bar whose height is measured as nearly along the given direction as its axis allows. */
    Limb(End from, End to, Vec3 heightDirection) {
        this.from = from;
        this.to = to;
        lengthMm = from.centreMm.distanceTo(to.centreMm);
        along = to.centreMm.minus(from.centreMm).unit();
        high = heightDirection.across(along).unit();
        wide = along.cross(high);
    }

    @Override
    public Box bounds() {
        return Box.around(from.centreMm, from.radiusMm()).union(Box.around(to.centreMm, to.radiusMm()));
    }

    @Override
    public double distanceMm(double x, double y, double z) {
        Vec3 offset = new Vec3(x, y, z).minus(from.centreMm);
        double s = offset.dot(along);
        double t = Blend.clamp(s / lengthMm);
        double a = 2 / Blend.mix(from.widthMm, to.widthMm, t);
        double b = 2 / Blend.mix(from.heightMm, to.heightMm, t);
        double c = (a + b) / 2;
        double u = offset.dot(wide) * a;
        double v = offset.dot(high) * b;
        double w = (s - t * lengthMm) * c;
        // With r = 1 on the ellipsoid, d ≈ (r − 1) / |∇r|. The small terms keep the axis itself finite.
        double squared = u * u + v * v + w * w + 1e-4;
        double slopeSquared = (u * u * a * a + v * v * b * b + (w * w + 1e-4) * c * c) / squared;
        return (Math.sqrt(squared) - 1) / Math.sqrt(slopeSquared);
    }
}
