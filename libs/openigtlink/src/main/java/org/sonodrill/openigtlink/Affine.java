package org.sonodrill.openigtlink;

import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A 3 × 4 matrix by columns, its translation in metres. As sent, it may hold a scale, a shear or NaN. */
public record Affine(Vec3 x, Vec3 y, Vec3 z, Vec3 translation) {
    public static Affine of(Pose<?, ?> pose) {
        return new Affine(pose.rotate(Vec3.X), pose.rotate(Vec3.Y), pose.rotate(Vec3.Z), pose.origin());
    }

    /** Returns the pose, if the matrix is rigid. The caller states the frames, which the device's name gives. */
    public <A extends Frame, B extends Frame> Optional<Pose<A, B>> rigid() {
        try {
            return Optional.of(new Pose<>(Rotation.ofAxes(x, y, z), translation));
        } catch (IllegalArgumentException notRigid) {
            return Optional.empty();
        }
    }
}
