package org.sonodrill.simulator.arm;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.SplittableRandom;
import org.sonodrill.hardware.ArmSpec;

/** The changing error of the joints' torque sensors: white noise, on an Ornstein-Uhlenbeck process. */
final class TorqueDrift {
    // Standard deviations at A1 to A4. The wrist's sensors have a smaller range.
    private static final double NOISE_NEWTON_METRES = 0.15;
    private static final double DRIFT_NEWTON_METRES = 0.7;
    private static final double WRIST_SHARE = 0.25;
    private static final double DRIFT_SECONDS = 300;

    private final SplittableRandom random;
    private final double kept;
    private final double[] drift = new double[JOINTS];

    TorqueDrift(double periodSeconds, long seed) {
        random = new SplittableRandom(seed);
        kept = Math.exp(-periodSeconds / DRIFT_SECONDS);
        for (int i = 0; i < JOINTS; i++) {
            drift[i] = DRIFT_NEWTON_METRES * random.nextGaussian();
        }
    }

    /** Advances by a period, and adds the error to the torques that come from the sensors. */
    void addTo(double[] measured, double[] external) {
        for (int i = 0; i < JOINTS; i++) {
            drift[i] = kept * drift[i] + DRIFT_NEWTON_METRES * Math.sqrt(1 - kept * kept) * random.nextGaussian();
            double error = (i < ArmSpec.FIRST_WRIST_JOINT ? 1 : WRIST_SHARE)
                    * (drift[i] + NOISE_NEWTON_METRES * random.nextGaussian());
            measured[i] += error;
            external[i] -= error;
        }
    }
}
