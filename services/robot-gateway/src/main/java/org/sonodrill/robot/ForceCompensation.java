package org.sonodrill.robot;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.Chain;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Wrench;

/**
 * The paper's τ = −Jᵀf, which cancels the measured load so that the joints' springs need not give way to it. It fades
 * out when the wrench or the targets go stale: a drill that nobody steers must yield to the breathing patient.
 */
final class ForceCompensation {
    private static final long WRENCH_LIFE_NANOS = Duration.ofMillis(100).toNanos();
    private static final long CLOCK_TOLERANCE_NANOS = Duration.ofMillis(5).toNanos();
    private static final double FADE_SECONDS = 0.2;

    // Against stiff bone a late force pushes in step with the arm's own oscillation. So the filter is quick for a
    // timely sample, and for an older one so slow that the joints' damping outweighs what gets through.
    private static final double QUICKEST_FILTER_SECONDS = 0.002;
    private static final double TIMELY_SECONDS = 0.025;
    private static final double FILTER_PER_LATENESS = 5;

    /** The arm yields to any load beyond these, and a faulty sensor can push no harder. */
    private static final double MOST_NEWTONS = 50;

    private static final double MOST_NEWTON_METRES = 15;

    private record Sample(long acquiredNanos, Vec3 force, Vec3 torque) {}

    private volatile @Nullable Sample newest;

    // The reply thread's own.
    private final Chain chain = new Chain();
    private final double[] filtered = new double[6];
    private final double[] inBase = new double[6];
    private final double[] load = new double[JOINTS];
    private double share;

    /** Takes a sample on any thread, unless it is not finite, out of order or from the future. */
    synchronized void feel(Wrench wrench, long nowNanos) {
        Vec3 force = Messages.vec(wrench.getForceN());
        Vec3 torque = Messages.vec(wrench.getTorqueNm());
        long acquired = wrench.getAcquiredNs();
        Sample last = newest;
        if (force.isFinite()
                && torque.isFinite()
                && acquired > (last == null ? 0 : last.acquiredNanos())
                && acquired <= nowNanos + CLOCK_TOLERANCE_NANOS) {
            // One factor for both keeps the load's line of action.
            double excess = Math.max(1, Math.max(force.norm() / MOST_NEWTONS, torque.norm() / MOST_NEWTON_METRES));
            newest = new Sample(acquired, force.times(1 / excess), torque.times(1 / excess));
        }
    }

    void reset() {
        share = 0;
        Arrays.fill(filtered, 0);
    }

    void addTo(double[] torque, double[] joints, boolean steered, long nowNanos, double dtSeconds) {
        Sample sample = newest;
        if (sample == null) {
            return;
        }
        long ageNanos = nowNanos - sample.acquiredNanos();
        boolean wanted = steered && ageNanos <= WRENCH_LIFE_NANOS;
        share = Math.max(0, Math.min(1, share + (wanted ? dtSeconds : -dtSeconds) / FADE_SECONDS));
        double lateSeconds = Math.max(0, (double) ageNanos * 1e-9 - TIMELY_SECONDS);
        double gain = dtSeconds / (QUICKEST_FILTER_SECONDS + FILTER_PER_LATENESS * lateSeconds + dtSeconds);
        filter(0, sample.force(), gain);
        filter(3, sample.torque(), gain);
        chain.moveTo(joints);
        chain.rotateToBase(filtered, inBase);
        chain.jointTorques(inBase, load);
        for (int i = 0; i < JOINTS; i++) {
            torque[i] -= share * load[i];
        }
    }

    private void filter(int at, Vec3 value, double gain) {
        filtered[at] += gain * (value.x() - filtered[at]);
        filtered[at + 1] += gain * (value.y() - filtered[at + 1]);
        filtered[at + 2] += gain * (value.z() - filtered[at + 2]);
    }
}
