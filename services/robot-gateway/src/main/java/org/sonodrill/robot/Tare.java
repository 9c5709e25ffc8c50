package org.sonodrill.robot;

import org.jspecify.annotations.Nullable;
import org.sonodrill.kinematics.Chain;

/**
 * The force that a real arm's external torques show, without their noise and their drift. Until its first target the
 * drill hangs free, so whatever they show beyond the force sensor is their error. From then on the error is followed
 * only as slowly as a sensor drifts, and only while too little is unexplained to be a push. It never allocates.
 */
final class Tare {
    /** More is a wrong load or a contact, which must show. */
    static final double MAX_NEWTONS = 10;

    /** A corner at 10 Hz. */
    private static final double FILTER_SECONDS = 0.016;

    private static final double FREE_SECONDS = 1;
    private static final double MAX_DRIFT_NEWTONS_PER_SECOND = 0.2;

    /** In the base frame. Only its force is worked out. */
    final double[] wrench = new double[6];

    private final double[] filtered = new double[6];
    private final double[] offset = new double[6];
    private final double[] inFlange = new double[6];
    private final double[] unexplained = new double[6];
    private double seconds;
    private boolean begun;

    /**
     * @param raw the joints' wrench in the base frame
     * @param sensed the force sensor's reading, if it is fresh
     * @param steered whether the arm follows a target, and so may be cutting
     */
    void update(
            double[] raw,
            ToolLoad.@Nullable Sample sensed,
            Chain measured,
            boolean underWay,
            boolean steered,
            double dtSeconds) {
        inFlange[0] = sensed == null ? 0 : sensed.force().x();
        inFlange[1] = sensed == null ? 0 : sensed.force().y();
        inFlange[2] = sensed == null ? 0 : sensed.force().z();
        measured.rotateToBase(inFlange, unexplained);
        double gain = seconds == 0 ? 1 : dtSeconds / (FILTER_SECONDS + dtSeconds);
        seconds += dtSeconds;
        for (int i = 0; i < 3; i++) {
            filtered[i] += gain * (raw[i] - filtered[i]);
            unexplained[i] = filtered[i] - offset[i] - unexplained[i];
        }
        // After its operation the drill may be anywhere.
        begun |= underWay;
        double share = 0;
        double newtons = norm(unexplained);
        if (!begun) {
            share = dtSeconds / Math.min(seconds, FREE_SECONDS);
        } else if (newtons < Yielding.DEAD_NEWTONS && (sensed != null || !steered)) {
            share = dtSeconds * Math.min(1 / FREE_SECONDS, MAX_DRIFT_NEWTONS_PER_SECOND / newtons);
        }
        for (int i = 0; i < 3; i++) {
            offset[i] += share * unexplained[i];
        }
        double excess = Math.max(1, offsetNewtons() / MAX_NEWTONS);
        for (int i = 0; i < 3; i++) {
            offset[i] /= excess;
            wrench[i] = filtered[i] - offset[i];
        }
    }

    double offsetNewtons() {
        return norm(offset);
    }

    double newtons() {
        return norm(wrench);
    }

    private static double norm(double[] force) {
        return Math.sqrt(Jacobian.dot(force, force));
    }
}
