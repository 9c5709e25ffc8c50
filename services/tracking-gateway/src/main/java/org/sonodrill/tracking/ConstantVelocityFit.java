package org.sonodrill.tracking;

import java.util.Map;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** Fits a constant velocity to a few poses. That lessens the tracker's noise, and unlike a filter it adds no lag. */
final class ConstantVelocityFit {
    /** A pose further than this from the fit shows a knock, not noise. */
    private static final double NOISE_METRES = 0.0005;

    private static final double NOISE_RADIANS = Math.toRadians(0.25);

    private ConstantVelocityFit() {}

    /**
     * Returns the fitted pose at an instant, or the interpolated one unless three or more poses move steadily.
     *
     * @param poses by their time from that instant, in seconds
     */
    static Pose<Tracker, Marker> refine(Pose<Tracker, Marker> interpolated, Map<Double, Pose<Tracker, Marker>> poses) {
        if (poses.size() < 3) {
            return interpolated;
        }
        double mean = poses.keySet().stream().mapToDouble(t -> t).sum() / poses.size();
        double scatter = poses.keySet().stream()
                .mapToDouble(t -> (t - mean) * (t - mean))
                .sum();
        for (var pose : poses.entrySet()) {
            Pose<Tracker, Marker> fitted = fitAt(pose.getKey(), interpolated, poses, mean, scatter);
            if (!isNoise(fitted, pose.getValue())) {
                return interpolated;
            }
        }
        return fitAt(0, interpolated, poses, mean, scatter);
    }

    /** Says whether two poses differ by no more than a tracker's noise. */
    static boolean isNoise(Pose<Tracker, Marker> expected, Pose<Tracker, Marker> seen) {
        return expected.origin().distanceTo(seen.origin()) <= NOISE_METRES
                && expected.rotation().angleTo(seen.rotation()) <= NOISE_RADIANS;
    }

    private static Pose<Tracker, Marker> fitAt(
            double seconds,
            Pose<Tracker, Marker> near,
            Map<Double, Pose<Tracker, Marker>> poses,
            double mean,
            double scatter) {
        Vec3 shift = Vec3.ZERO;
        Vec3 turn = Vec3.ZERO;
        for (var pose : poses.entrySet()) {
            // The least-squares line at s weighs the sample at t by 1/n + (s − t̄)(t − t̄)/Σ(t − t̄)².
            double weight = 1.0 / poses.size() + (seconds - mean) * (pose.getKey() - mean) / scatter;
            shift = shift.plus(pose.getValue().origin().minus(near.origin()).times(weight));
            turn = turn.plus(near.rotation()
                    .inverse()
                    .times(pose.getValue().rotation())
                    .log()
                    .times(weight));
        }
        return new Pose<>(
                near.rotation().times(Rotation.exp(turn)), near.origin().plus(shift));
    }
}
