package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.Chain;

/**
 * The paper's τ = −Jᵀf, which cancels the measured load so that the joints' springs need not give way to it. It fades
 * out when the wrench or the targets go stale: a drill that nobody steers must yield to the breathing patient.
 */
final class ForceCompensation {
    private static final double FADE_SECONDS = 0.2;
    private static final double UNSTEERED_FADE_SECONDS = 0.04;

    // Against stiff bone a late force pushes in step with the arm's own oscillation. So the filter is quick for a
    // timely sample, and for an older one so slow that the joints' damping outweighs what gets through.
    private static final double MIN_FILTER_SECONDS = 0.002;
    private static final double TIMELY_SECONDS = 0.025;
    private static final double FILTER_PER_LATENESS = 5;

    /** Cortex builds up its thrust more slowly than this. A blow is quicker, and may be over as quickly. */
    private static final double MAX_RISE_NEWTONS_PER_SECOND = 600;

    private final double[] filtered = new double[6];
    private final double[] inBase = new double[6];
    private final double[] load = new double[JOINTS];
    private double share;
    private double sustainedNewtons;

    /** The share of the filtered wrench that the last torque compensated. */
    private double applied;

    void reset() {
        share = 0;
        sustainedNewtons = 0;
        applied = 0;
        Arrays.fill(filtered, 0);
    }

    void addTo(
            double[] torque,
            Chain measured,
            ToolLoad.@Nullable Sample sample,
            boolean steered,
            long nowNanos,
            double dtSeconds) {
        if (sample == null) {
            return;
        }
        // A reading beyond the limit may be the sensor's own fault, and must not become a push.
        boolean credible = !sample.overloaded();
        double fade = (sample.isFresh(nowNanos) ? 1 : -1) / FADE_SECONDS;
        share = Math.max(0, Math.min(1, share + dtSeconds * (steered ? fade : -1 / UNSTEERED_FADE_SECONDS)));
        if (credible) {
            double lateSeconds = Math.max(0, (double) (nowNanos - sample.acquiredNanos()) * 1e-9 - TIMELY_SECONDS);
            double gain = dtSeconds / (MIN_FILTER_SECONDS + FILTER_PER_LATENESS * lateSeconds + dtSeconds);
            filter(0, sample.force(), gain);
            filter(3, sample.torque(), gain);
        }
        measured.rotateToBase(filtered, inBase);
        measured.jointTorques(inBase, load);
        double newtons = Math.sqrt(filtered[0] * filtered[0] + filtered[1] * filtered[1] + filtered[2] * filtered[2]);
        sustainedNewtons = Math.min(newtons, sustainedNewtons + MAX_RISE_NEWTONS_PER_SECOND * dtSeconds);
        applied = sustainedNewtons < newtons ? share * sustainedNewtons / newtons : share;
        for (int i = 0; i < JOINTS; i++) {
            torque[i] -= applied * load[i];
        }
    }

    /** Returns how hard the last torque pushed along a direction in the base frame, or 0 if it pulled. */
    double thrustNewtons(double[] ahead) {
        return Math.max(0, -applied * Jacobian.dot(inBase, ahead));
    }

    private void filter(int at, Vec3 value, double gain) {
        filtered[at] += gain * (value.x() - filtered[at]);
        filtered[at + 1] += gain * (value.y() - filtered[at + 1]);
        filtered[at + 2] += gain * (value.z() - filtered[at + 2]);
    }
}
