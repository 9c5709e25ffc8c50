package org.sonodrill.kinematics;

import org.sonodrill.geometry.Vec3;

/** A rigid body in its joint's frame: kilograms, centre of mass, and the inertia tensor about that centre. */
record Link(double mass, Vec3 centre, double xx, double yy, double zz, double xy, double xz, double yz) {
    /** Returns links 1 to 7 of the Med 14, with the figures of lbr-stack's model. */
    static Link[] ofMed14() {
        return new Link[] {
            new Link(5.591419, new Vec3(0, -0.033795, 0.132404), 0.044885, 0.045283, 0.016776, 0, 0, 0.006703),
            new Link(
                    6.013411,
                    new Vec3(136e-6, 0.047546, 0.076324),
                    0.05833,
                    0.057062,
                    0.017466,
                    -35e-6,
                    59e-6,
                    0.010605),
            new Link(3.65879, new Vec3(0, 0.034913, 0.123108), 0.02296, 0.021913, 0.00814, 0, 0, -0.004065),
            new Link(4.358267, new Vec3(0, -0.039793, 0.086944), 0.034255, 0.032512, 0.010444, 0, 0, -0.006365),
            new Link(1.653015, new Vec3(0, -0.029824, 0.076267), 0.009172, 0.007714, 0.004159, 0, 0, 0.003033),
            new Link(2.598211, new Vec3(-1e-6, 0.07102, 0.004953), 0.00764, 0.007355, 0.005004, 0, 0, 0.000336),
            new Link(0.280474, new Vec3(3e-6, -2e-6, 0.013782), 0.000185, 0.000185, 0.000323, 0, 0, 0)
        };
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
