package org.sonodrill.simulator.bench;

import java.util.SplittableRandom;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;

/** What the simulated camera does to every marker's pose. */
@API(status = API.Status.INTERNAL)
public final class OpticalTracker {
    /** From a pose's instant until it leaves the camera. */
    public static final long LATENCY_NANOS = 20_000_000;

    /** The name of the marker on the target vertebra, where a bench shows one. */
    public static final String TRUTH_MARKER = "PhantomToTracker";

    private static final double RMS_METRES = 0.0001;
    private static final double RMS_RADIANS = Math.toRadians(0.03);

    private OpticalTracker() {}

    /** Draws one sample's error, which multiplies the true pose from the right. */
    public static Pose<Frame.Marker, Frame.Marker> noise(SplittableRandom random) {
        return new Pose<>(Rotation.exp(Draws.gaussian(random, RMS_RADIANS)), Draws.gaussian(random, RMS_METRES));
    }
}
