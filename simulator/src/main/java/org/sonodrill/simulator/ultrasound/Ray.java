package org.sonodrill.simulator.ultrasound;

import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;

/** One scan line in the {@link Home} frame. It is moved from line to line, so that a volume allocates nothing. */
final class Ray {
    /** Where the line leaves the probe's face. */
    double x;

    double y;
    double z;

    private Vec3 centre = Vec3.ZERO;
    private Vec3 lateral = Vec3.X;
    private Vec3 elevation = Vec3.Y;
    private Vec3 inward = Vec3.Z;
    private Vec3 direction = Vec3.Z;
    private final ScanLines lines;

    Ray() {
        this(ScanLines.PARALLEL);
    }

    Ray(ScanLines lines) {
        this.lines = lines;
    }

    void aim(Pose<Home, Probe> homeFromProbe) {
        centre = homeFromProbe.origin();
        lateral = homeFromProbe.rotate(Vec3.X);
        elevation = homeFromProbe.rotate(Vec3.Y);
        inward = homeFromProbe.rotate(Vec3.Z);
        direction = inward;
    }

    /** Starts the line at a point of the probe's face; on a curved one, faceX is the arc. */
    void startAt(double faceX, double faceY) {
        if (lines.diverge()) {
            Vec3 along = lines.directionAt(faceX);
            direction = lateral.times(along.x()).plus(inward.times(along.z()));
            Vec3 start = centre.plus(elevation.times(faceY))
                    .plus(direction.minus(inward).times(lines.radiusMetres()));
            x = start.x();
            y = start.y();
            z = start.z();
            return;
        }
        x = centre.x() + faceX * lateral.x() + faceY * elevation.x();
        y = centre.y() + faceX * lateral.y() + faceY * elevation.y();
        z = centre.z() + faceX * lateral.z() + faceY * elevation.z();
    }

    Vec3 direction() {
        return direction;
    }

    double xAt(double depth) {
        return x + depth * direction.x();
    }

    double yAt(double depth) {
        return y + depth * direction.y();
    }

    double zAt(double depth) {
        return z + depth * direction.z();
    }

    /** Returns the cosine of incidence on a surface whose normal has any length and either sign; 0 without one. */
    double incidenceOn(double nx, double ny, double nz) {
        double along = nx * direction.x() + ny * direction.y() + nz * direction.z();
        return Math.min(1, Math.abs(along) / Math.sqrt(nx * nx + ny * ny + nz * nz + 1e-30));
    }
}
