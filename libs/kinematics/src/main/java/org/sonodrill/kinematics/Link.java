package org.sonodrill.kinematics;

import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;

/** A rigid body in its joint's frame: kilograms, centre of mass, and the inertia tensor about that centre. */
record Link(double mass, Vec3 centre, double xx, double yy, double zz, double xy, double xz, double yz) {
    static Link of(ArmSpec.Body body) {
        Vec3 moments = body.moments();
        Vec3 products = body.products();
        return new Link(
                body.kilograms(),
                body.centreMetres(),
                moments.x(),
                moments.y(),
                moments.z(),
                products.x(),
                products.y(),
                products.z());
    }

    /** Returns this link with a point mass fixed to it. */
    Link plus(double pointMass, Vec3 at) {
        // Parallel axes: I + μ (|d|² E − d dᵀ), with the reduced mass μ.
        double total = mass + pointMass;
        double reduced = mass * pointMass / total;
        Vec3 d = at.minus(centre);
        double squared = d.dot(d);
        return new Link(
                total,
                centre.towards(at, pointMass / total),
                xx + reduced * (squared - d.x() * d.x()),
                yy + reduced * (squared - d.y() * d.y()),
                zz + reduced * (squared - d.z() * d.z()),
                xy - reduced * d.x() * d.y(),
                xz - reduced * d.x() * d.z(),
                yz - reduced * d.y() * d.z());
    }

    /** Writes R I Rᵀ v, for the link at attitude R. */
    void applyInertia(Turn attitude, Vector v, Vector out) {
        attitude.applyInverse(v, out);
        out.set(
                xx * out.x + xy * out.y + xz * out.z,
                xy * out.x + yy * out.y + yz * out.z,
                xz * out.x + yz * out.y + zz * out.z);
        attitude.apply(out, out);
    }
}
