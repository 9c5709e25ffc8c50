package org.sonodrill.simulator.bench;

import java.util.SplittableRandom;
import org.sonodrill.geometry.Vec3;

/** Random vectors. */
final class Draws {
    private Draws() {}

    /** Returns a Gaussian vector whose length has the given root mean square. */
    static Vec3 gaussian(SplittableRandom random, double rms) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).times(rms / Math.sqrt(3));
    }

    /** Returns a vector drawn evenly from a ball. */
    static Vec3 inBall(SplittableRandom random, double radius) {
        return gaussian(random, 1).unit().times(radius * Math.cbrt(random.nextDouble()));
    }

    /** Returns a vector drawn evenly from the disc at right angles to a unit axis. */
    static Vec3 inDisc(SplittableRandom random, Vec3 axis, double radius) {
        return gaussian(random, 1).across(axis).unit().times(radius * Math.sqrt(random.nextDouble()));
    }
}
