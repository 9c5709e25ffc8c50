package org.sonodrill.geometry;

/** The pose of frame B in frame A: it maps B coordinates to A coordinates, in metres. Name one {@code aFromB}. */
public record Pose<A extends Frame, B extends Frame>(Rotation rotation, Vec3 origin) {
    public Pose {
        if (!origin.isFinite()) {
            throw new IllegalArgumentException("a pose needs a finite origin, but has " + origin);
        }
    }

    public static <A extends Frame, B extends Frame> Pose<A, B> identity() {
        return new Pose<>(Rotation.IDENTITY, Vec3.ZERO);
    }

    public <C extends Frame> Pose<A, C> times(Pose<B, C> next) {
        return new Pose<>(rotation.times(next.rotation), apply(next.origin));
    }

    public Pose<B, A> inverse() {
        Rotation back = rotation.inverse();
        return new Pose<>(back, back.apply(origin).times(-1));
    }

    /** Maps a point from B to A. */
    public Vec3 apply(Vec3 point) {
        return origin.plus(rotation.apply(point));
    }

    /** Maps a direction from B to A. */
    public Vec3 rotate(Vec3 direction) {
        return rotation.apply(direction);
    }

    /** Returns the pose that lies the given fraction of the way to another, in a straight line and one turn. */
    public Pose<A, B> towards(Pose<A, B> other, double fraction) {
        return new Pose<>(rotation.towards(other.rotation, fraction), origin.towards(other.origin, fraction));
    }
}
