package org.sonodrill.estimator.control;

/** The paper's weights and gains. All are diagonal, so each is given for one axis of [x, y, z, θ, φ]. */
final class Gains {
    static final int AXES = 5;
    static final int X = 0;
    static final int Y = 1;
    static final int Z = 2;
    static final int THETA = 3;
    static final int PHI = 4;

    /** L. */
    static final double OBSERVER = 0.99;

    /** R. */
    static final double INPUT_WEIGHT = 0.1;

    /** k_u, the share of the input that is sent to the robot. */
    static final double COMMANDED_SHARE = 0.9;

    private Gains() {}

    /** Q. */
    static double stateWeight(int axis) {
        return axis < THETA ? 100 : 10;
    }

    /** P, which solves the Riccati equation P = Q + P − P²/(R + P), and so the Lyapunov equation for K. */
    static double terminalWeight(int axis) {
        double q = stateWeight(axis);
        return (q + Math.sqrt(q * q + 4 * q * INPUT_WEIGHT)) / 2;
    }

    /** K, the LQR gain. */
    static double feedback(int axis) {
        return -terminalWeight(axis) / (INPUT_WEIGHT + terminalWeight(axis));
    }

    /** ū, in metres or radians a step. */
    static double inputBound(int axis) {
        return axis == X ? 0.01 : axis < THETA ? 0.005 : 0.2;
    }
}
