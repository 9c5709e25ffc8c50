package org.sonodrill.estimator.corridor;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/**
 * Where the vertebra is in the room, and where it is going. Breathing carries it but hardly turns it, so an α-β filter
 * follows the entry point while the rotation is averaged over seconds. The gains gave the narrowest tube on generated
 * patients, and a noise model's peaks hold for them alone.
 */
final class BoneEstimate {
    private static final double DEPTH_GAIN = 0.8;
    private static final double SIDEWAYS_GAIN = 0.5;
    private static final double VELOCITY_GAIN = 0.4;
    private static final double ROTATION_GAIN = 0.03;

    /** After a longer gap, the velocity says nothing any more. */
    private static final double LONGEST_GAP_PERIODS = 2.5;

    private final Vec3 entry;
    private final double periodSeconds;
    private final boolean predicts;
    private Rotation rotation = Rotation.IDENTITY;
    private Vec3 entryInTracker = Vec3.ZERO;
    private Vec3 metresPerSecond = Vec3.ZERO;
    private int frames;

    /** Unless it predicts, the estimate is the last measurement. */
    BoneEstimate(CertificateInputs inputs, boolean predicts) {
        entry = inputs.entryInScrew();
        periodSeconds = inputs.periodSeconds();
        this.predicts = predicts;
    }

    void forget() {
        frames = 0;
    }

    void update(Pose<Frame.Tracker, Frame.Screw> measured, double sinceLastSeconds) {
        frames++;
        rotation = rotation.towards(measured.rotation(), predicts ? Math.max(ROTATION_GAIN, 1.0 / frames) : 1);
        Vec3 seen = measured.apply(entry);
        if (!predicts
                || frames == 1
                || !(sinceLastSeconds > 0 && sinceLastSeconds < LONGEST_GAP_PERIODS * periodSeconds)) {
            entryInTracker = seen;
            metresPerSecond = Vec3.ZERO;
            return;
        }
        Vec3 expected = entryInTracker.plus(metresPerSecond.times(sinceLastSeconds));
        Vec3 innovation = seen.minus(expected);
        Vec3 sideways = innovation.across(rotation.apply(Vec3.X));
        entryInTracker = expected.plus(sideways.times(SIDEWAYS_GAIN))
                .plus(innovation.minus(sideways).times(DEPTH_GAIN));
        metresPerSecond = metresPerSecond.plus(innovation.times(VELOCITY_GAIN / sinceLastSeconds));
    }

    /** Returns the pose so long after the last frame's acquisition. */
    Pose<Frame.Tracker, Frame.Screw> after(double seconds) {
        return new Pose<>(
                rotation, entryInTracker.plus(metresPerSecond.times(seconds)).minus(rotation.apply(entry)));
    }
}
