package org.sonodrill.simulator.ultrasound;

import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;

/**
 * A steel rod as the scanner meets it: a cylinder that runs from a tip to beyond the image.
 *
 * @param tipInProbe in metres, in the probe's frame
 * @param towardsChuckInProbe along the rod, away from its tip
 */
public record Shaft(Vec3 tipInProbe, Vec3 towardsChuckInProbe, double radiusMetres) {
    public Shaft {
        if (!(tipInProbe.isFinite() && towardsChuckInProbe.norm() > 0 && radiusMetres > 0)) {
            throw new IllegalArgumentException("a shaft needs a finite tip, a direction and a radius above zero");
        }
        towardsChuckInProbe = towardsChuckInProbe.unit();
    }

    /** Returns the rod as it lies if the scan line at an arc is turned to run straight down from x = arc. */
    Shaft turnedWith(ScanLines lines, double arc) {
        if (!lines.diverge()) {
            return this;
        }
        Rotation upright = Rotation.exp(Vec3.Y.times(-arc / lines.radiusMetres()));
        Vec3 tip = upright.apply(tipInProbe.minus(lines.pointAt(arc, 0, 0)));
        return new Shaft(tip.plus(Vec3.X.times(arc)), upright.apply(towardsChuckInProbe), radiusMetres);
    }

    /** Returns the depth at which the scan line from (x, y) on the probe's face meets the rod's side, or infinity. */
    public double depthAt(double x, double y) {
        // |(p + t·z) ⊥ a|² = r², for the line's start p, taken from the tip
        Vec3 a = towardsChuckInProbe;
        Vec3 p = new Vec3(x, y, 0).minus(tipInProbe);
        double along = p.dot(a);
        double square = 1 - a.z() * a.z();
        double half = p.z() - along * a.z();
        double discriminant = half * half - square * (p.dot(p) - along * along - radiusMetres * radiusMetres);
        if (discriminant <= 0 || square < 1e-9) {
            return Double.POSITIVE_INFINITY;
        }
        double depth = (-half - Math.sqrt(discriminant)) / square;
        return depth > 0 && along + depth * a.z() >= 0 ? depth : Double.POSITIVE_INFINITY;
    }

    /** Returns the cosine of a scan line's incidence at the depth that {@link #depthAt} gave. */
    double cosineAt(double x, double y, double depth) {
        return Math.min(
                1,
                Math.abs(new Vec3(x, y, depth)
                                .minus(tipInProbe)
                                .across(towardsChuckInProbe)
                                .z())
                        / radiusMetres);
    }
}
