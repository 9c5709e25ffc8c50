package org.sonodrill.geometry;

/** A straight path from where it enters the bone to its tip, in patient coordinates. */
public record ScrewAxis(Vec3 entry, Vec3 tip) {
    public ScrewAxis {
        if (!(entry.isFinite() && tip.isFinite() && entry.distanceTo(tip) > 0)) {
            throw new IllegalArgumentException("a screw needs two distinct points, but has " + entry + " and " + tip);
        }
    }

    public double lengthMetres() {
        return entry.distanceTo(tip);
    }

    public Vec3 direction() {
        return tip.minus(entry).unit();
    }

    /** Returns the point on the axis that far past the entry; a negative depth lies before it. */
    public Vec3 pointAt(double depthMetres) {
        return entry.plus(direction().times(depthMetres));
    }

    /** Returns the screw frame, with +z as near to superior as the axis allows. */
    public Pose<Frame.Patient, Frame.Screw> patientFromScrew() {
        Vec3 along = direction();
        Vec3 up = along.perpendicular();
        return new Pose<>(Rotation.ofAxes(along, up.cross(along), up), tip);
    }
}
