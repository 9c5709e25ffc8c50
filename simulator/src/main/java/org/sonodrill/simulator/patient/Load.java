package org.sonodrill.simulator.patient;

import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A force in newtons, and a torque in newton-metres about the tool's origin. */
public record Load(Vec3 force, Vec3 torque) {
    public static final Load NONE = new Load(Vec3.ZERO, Vec3.ZERO);

    /** Returns this load with one more force, which acts at an offset from the tool's origin. */
    public Load plus(Vec3 more, Vec3 offsetMetres) {
        return new Load(force.plus(more), torque.plus(offsetMetres.cross(more)));
    }

    /** Returns the same load in other axes. */
    public Load turnedBy(Rotation rotation) {
        return new Load(rotation.apply(force), rotation.apply(torque));
    }
}
