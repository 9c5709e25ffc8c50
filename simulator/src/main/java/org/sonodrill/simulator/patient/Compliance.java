package org.sonodrill.simulator.patient;

import org.sonodrill.geometry.Vec3;

/** Something that gives way under a load, like a spring beside a damper. With no compliance it never moves. */
final class Compliance {
    private final double perLoad;
    private final double damping;
    private Vec3 given = Vec3.ZERO;

    /** The damper must be too stiff for any other spring to move it far in one step. */
    Compliance(double perLoad, double damping) {
        this.perLoad = perLoad;
        this.damping = damping;
    }

    /** Returns how far it has given way. */
    Vec3 given() {
        return given;
    }

    void bear(Vec3 load, double seconds) {
        // c ẋ = F − x / C, stepped implicitly
        double rate = damping / seconds;
        given = given.times(rate).plus(load).times(perLoad / (1 + perLoad * rate));
    }
}
