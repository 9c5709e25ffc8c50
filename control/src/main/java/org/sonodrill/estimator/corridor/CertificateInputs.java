package org.sonodrill.estimator.corridor;

import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;

/**
 * What a certificate is asked to cover.
 *
 * @param risk for the whole operation
 * @param anterior in the screw frame; null if it is not known
 * @param without left out in an ablation; otherwise null
 */
record CertificateInputs(
        double screwLengthMetres,
        NoiseModel noise,
        double risk,
        double periodSeconds,
        double latencySeconds,
        @Nullable Vec3 anterior,
        @Nullable Ablation without) {
    /** The arm stays stiff for so long after its last motion; then it yields to the bone. */
    static final double STIFF_AND_BLIND_SECONDS = Timings.seconds(Timings.STIFF_AFTER_MOTION);

    CertificateInputs {
        if (!(risk > 0 && risk < 1)) {
            throw new IllegalArgumentException("the operation's risk must lie in (0, 1), but is " + risk);
        }
        if (anterior != null && !(Math.abs(anterior.norm() - 1) < 1e-6)) {
            throw new IllegalArgumentException("the corridor's anterior must be a unit vector");
        }
        if (!(screwLengthMetres > 0 && screwLengthMetres < 1 && periodSeconds > 0 && latencySeconds >= 0)) {
            throw new IllegalArgumentException("the screw's length, the period and the latency must be positive");
        }
    }

    Vec3 entryInScrew() {
        return Vec3.X.times(-screwLengthMetres);
    }

    boolean uses(Ablation part) {
        return part != without;
    }

    /** Returns how many spans of a given length the time limit holds. */
    static double spansOf(double seconds) {
        return Math.ceil((double) Timings.OPERATION_LIMIT.toSeconds() / seconds);
    }
}
