package org.sonodrill.robot;

import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Wrench;

/**
 * What presses on a tool, known twice: from the force sensor, and from the joints' external torques. Either can exceed
 * the limit, so a sensor that is silent or stuck hides nothing.
 */
final class ToolLoad {
    private static final long SAMPLE_LIFE_NANOS = Timings.FORCE_TIMEOUT.toNanos();
    private static final long CLOCK_TOLERANCE_NANOS = Timings.CLOCK_TOLERANCE.toNanos();

    /** The sensor's reading, in the flange frame. */
    record Sample(long acquiredNanos, Vec3 force, Vec3 torque, boolean overloaded) {
        boolean isFresh(long nowNanos) {
            return nowNanos - acquiredNanos <= SAMPLE_LIFE_NANOS;
        }
    }

    /** The reply thread's own: the wrench in the base frame, about the flange. */
    final double[] fromJoints = new double[6];

    private final DrillSpec limits;
    private volatile @Nullable Sample newest;

    ToolLoad(DrillSpec limits) {
        this.limits = limits;
    }

    /** Takes a sample on any thread, and returns it; or null if it is not finite, out of order or from the future. */
    synchronized @Nullable Sample onWrench(Wrench wrench, long nowNanos) {
        Vec3 force = Messages.vec(wrench.getForceN());
        Vec3 torque = Messages.vec(wrench.getTorqueNm());
        var sample = new Sample(wrench.getAcquiredNs(), force, torque, exceedsLimits(force.norm(), torque.norm()));
        Sample last = newest;
        boolean taken = sample.force().isFinite()
                && sample.torque().isFinite()
                && sample.acquiredNanos() > (last == null ? 0 : last.acquiredNanos())
                && sample.acquiredNanos() <= nowNanos + CLOCK_TOLERANCE_NANOS;
        if (taken) {
            newest = sample;
        }
        return taken ? sample : null;
    }

    @Nullable
    Sample newest() {
        return newest;
    }

    @Nullable
    Sample fresh(long nowNanos) {
        Sample sample = newest;
        return sample != null && sample.isFresh(nowNanos) ? sample : null;
    }

    /** Estimates the wrench anew, and notes the load in the state. */
    void estimate(Jacobian jacobian, double[] externalTorque, long nowNanos, ArmState state) {
        jacobian.wrenchOf(externalTorque, fromJoints);
        state.forceNewtons = norm(0);
        System.arraycopy(fromJoints, 0, state.force, 0, state.force.length);
        state.forceFromSensor = false;
        state.overloaded = exceedsLimits(state.forceNewtons, norm(3));
        Sample sample = fresh(nowNanos);
        if (sample != null) {
            state.forceNewtons = sample.force().norm();
            state.force[0] = sample.force().x();
            state.force[1] = sample.force().y();
            state.force[2] = sample.force().z();
            state.forceFromSensor = true;
            state.overloaded |= sample.overloaded();
        }
    }

    /** Adds the joints' estimate to an operation's extremes. */
    void recordIn(ArmExtremes extremes, long nowNanos) {
        extremes.onLoad(norm(0), norm(3), exceedsLimits(norm(0), norm(3)), nowNanos);
    }

    private boolean exceedsLimits(double newtons, double newtonMetres) {
        return !(newtons <= limits.maxForceNewtons() && newtonMetres <= limits.maxMomentNewtonMetres());
    }

    private double norm(int at) {
        double[] w = fromJoints;
        return Math.sqrt(w[at] * w[at] + w[at + 1] * w[at + 1] + w[at + 2] * w[at + 2]);
    }
}
