package org.sonodrill.robot;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Wrench;

/**
 * What presses on a tool, known twice: from the force sensor, and from the joints' external torques. Either can exceed
 * the limit, so a sensor that is silent or stuck hides nothing.
 */
final class ToolLoad {
    static final double MOST_NEWTONS = 50;
    static final double MOST_NEWTON_METRES = 15;

    private static final long SAMPLE_LIFE_NANOS = Duration.ofMillis(100).toNanos();
    private static final long CLOCK_TOLERANCE_NANOS = Duration.ofMillis(5).toNanos();

    /** The sensor's reading, in the flange frame. */
    record Sample(long acquiredNanos, Vec3 force, Vec3 torque) {
        boolean isFresh(long nowNanos) {
            return nowNanos - acquiredNanos <= SAMPLE_LIFE_NANOS;
        }

        double shareOfLimit() {
            return Math.max(force.norm() / MOST_NEWTONS, torque.norm() / MOST_NEWTON_METRES);
        }
    }

    /** The reply thread's own: the wrench in the base frame, about the flange. */
    final double[] fromJoints = new double[6];

    private volatile @Nullable Sample newest;

    /** Takes a sample on any thread, unless it is not finite, out of order or from the future. Says if it is too great. */
    synchronized boolean feel(Wrench wrench, long nowNanos) {
        var sample = new Sample(
                wrench.getAcquiredNs(), Messages.vec(wrench.getForceN()), Messages.vec(wrench.getTorqueNm()));
        Sample last = newest;
        boolean taken = sample.force().isFinite()
                && sample.torque().isFinite()
                && sample.acquiredNanos() > (last == null ? 0 : last.acquiredNanos())
                && sample.acquiredNanos() <= nowNanos + CLOCK_TOLERANCE_NANOS;
        if (taken) {
            newest = sample;
        }
        return taken && sample.shareOfLimit() > 1;
    }

    @Nullable
    Sample newest() {
        return newest;
    }

    /** Estimates the wrench anew, and notes the load in the state. */
    void weigh(Jacobian jacobian, double[] externalTorque, long nowNanos, ArmState state) {
        jacobian.wrenchOf(externalTorque, fromJoints);
        state.forceNewtons = norm(0);
        state.forceFromSensor = false;
        state.overloaded = !(state.forceNewtons <= MOST_NEWTONS && norm(3) <= MOST_NEWTON_METRES);
        Sample sample = newest;
        if (sample != null && sample.isFresh(nowNanos)) {
            state.forceNewtons = sample.force().norm();
            state.forceFromSensor = true;
            state.overloaded |= sample.shareOfLimit() > 1;
        }
    }

    private double norm(int at) {
        double[] w = fromJoints;
        return Math.sqrt(w[at] * w[at] + w[at + 1] * w[at + 1] + w[at + 2] * w[at + 2]);
    }
}
