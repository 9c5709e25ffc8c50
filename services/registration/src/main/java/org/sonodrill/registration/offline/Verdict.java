package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.offline.Cloud.Scan;

/**
 * What came of registering a scan.
 *
 * @param fit the best pose, also if it is refused; empty if there was nothing to fit
 */
public record Verdict(Optional<Refusal> refusal, Optional<Fit> fit) {
    /** Why a fit must not be used. */
    public sealed interface Refusal {}

    public record TooFewPoints(int count, int needed) implements Refusal {}

    /** The scan's mirror image lies on the bone better than the scan does. */
    public record Mirrored(Agreement mirrorImage) implements Refusal {}

    /** The scan is not of this bone, or is mostly of something else. */
    public record Mismatch() implements Refusal {}

    /** The scan fits clearly better at a pose that is far from the given start. */
    public record FarFromStart(double gapMetres, double turnRadians) implements Refusal {}

    /** Another pose fits about as well. */
    public record Ambiguous(double gapMetres, double turnRadians) implements Refusal {}

    public record PoorlyConstrained(double limitMetres) implements Refusal {}

    /**
     * A slide along an axis or a turn about it that the scanned bone fixes far less well than any other.
     *
     * @param deviation in metres or radians
     */
    public record Loose(boolean isTurn, Vec3 axis, double deviation) {
        /** Not two: a bench's steady errors have longer tails than a Gaussian. */
        public static final double DEVIATIONS_IN_BOUND = 3;

        public double bound() {
            return DEVIATIONS_IN_BOUND * deviation;
        }
    }

    /**
     * A pose with its evidence.
     *
     * @param predictedErrorMetres rms over the scanned part of the bone
     * @param nearStart whether only poses near the start were considered
     * @param mirrorFitsToo whether a mirrored scan would have gone unnoticed
     */
    public record Fit(
            Pose<Patient, Scan> modelFromScan,
            Agreement agreement,
            PoseError error,
            double predictedErrorMetres,
            boolean nearStart,
            boolean mirrorFitsToo) {
        private static final double LOOSE_RATIO = 1.5;
        private static final double LOOSE_METRES = 0.001;
        private static final double LOOSE_RADIANS = Math.toRadians(1.5);

        public List<Loose> loose() {
            List<Loose> loose = new ArrayList<>();
            addLoose(false, error.slides(), LOOSE_METRES, loose);
            addLoose(true, error.turns(), LOOSE_RADIANS, loose);
            return loose;
        }

        /** A plane leaves two slides free, and a ball three turns. */
        private static void addLoose(boolean isTurn, List<Spread> spreads, double least, List<Loose> loose) {
            double firmest = spreads.get(2).deviation();
            for (Spread spread : spreads) {
                if (spread.deviation() > Math.min(4 * least, Math.max(least, LOOSE_RATIO * firmest))) {
                    loose.add(new Loose(isTurn, spread.axis(), spread.deviation()));
                }
            }
        }
    }

    public boolean isAccepted() {
        return refusal.isEmpty();
    }
}
