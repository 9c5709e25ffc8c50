package org.sonodrill.simulator.world;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A small rigid motion: a turn, as a rotation vector, and then a shift. */
public record Offset(Vec3 shiftMetres, Vec3 turnRadians) {
    public static final Offset NONE = new Offset(Vec3.ZERO, Vec3.ZERO);

    /** Returns the motion, with its turn about the frame's origin. */
    public <F extends Frame> Pose<F, F> pose() {
        return about(Vec3.ZERO);
    }

    public <F extends Frame> Pose<F, F> about(Vec3 pivot) {
        Rotation turn = Rotation.exp(turnRadians);
        return new Pose<>(turn, pivot.minus(turn.apply(pivot)).plus(shiftMetres));
    }
}
