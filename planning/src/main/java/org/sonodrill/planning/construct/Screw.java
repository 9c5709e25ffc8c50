package org.sonodrill.planning.construct;

import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;

/** An implant in its place. Its tip is the axis's, so one that is longer than the axis stands proud of the bone. */
public record Screw(Pedicle pedicle, ScrewAxis axis, Implant implant) {
    /** Returns how much of the thread stays outside the bone. */
    public double proudMetres() {
        return Math.max(0, implant.lengthMm() / 1000 - axis.lengthMetres());
    }

    /** Returns how far before the entry the head starts. */
    public double headStartMetres() {
        return proudMetres() + implant.shankLengthMm() / 1000;
    }

    /** Returns how far before the entry the head ends, and the driver starts. */
    public double headEndMetres() {
        return headStartMetres() + implant.headHeightMm() / 1000;
    }

    /** Returns where the rod passes. */
    public Vec3 headCentre() {
        return axis.pointAt(-(headStartMetres() + headEndMetres()) / 2);
    }
}
