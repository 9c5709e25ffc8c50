package org.sonodrill.geometry;

/**
 * The state x = [p; θ; φ]: the drill's tip and direction in the screw frame, in metres and radians. The direction is
 * (cos θ cos φ, cos θ sin φ, sin θ), so the goal is all zeros and far from the poles.
 */
public record DrillState(Vec3 tip, double theta, double phi) {
    public static DrillState of(Pose<Frame.Screw, Frame.Drill> screwFromDrill) {
        Vec3 d = screwFromDrill.rotate(Vec3.X);
        return new DrillState(
                screwFromDrill.origin(), Math.atan2(d.z(), Math.hypot(d.x(), d.y())), Math.atan2(d.y(), d.x()));
    }

    public static DrillState of(double[] x) {
        return new DrillState(new Vec3(x[0], x[1], x[2]), x[3], x[4]);
    }

    public double[] toArray() {
        return new double[] {tip.x(), tip.y(), tip.z(), theta, phi};
    }

    public DrillState plus(DrillState change) {
        return new DrillState(tip.plus(change.tip), theta + change.theta, phi + change.phi);
    }

    public DrillState minus(DrillState other) {
        return new DrillState(tip.minus(other.tip), theta - other.theta, phi - other.phi);
    }

    public Vec3 direction() {
        return new Vec3(Math.cos(theta) * Math.cos(phi), Math.cos(theta) * Math.sin(phi), Math.sin(theta));
    }

    /** Returns the tip's distance from the planned axis. */
    public double lateralMetres() {
        return Math.hypot(tip.y(), tip.z());
    }
}
