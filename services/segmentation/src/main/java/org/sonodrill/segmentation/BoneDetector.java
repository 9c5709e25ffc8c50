package org.sonodrill.segmentation;

import java.time.Duration;
import java.util.OptionalDouble;

/** Finds the bone's surface in 2D ultrasound images, for one thread at a time. {@link Detectors} makes them. */
public interface BoneDetector extends AutoCloseable {
    /**
     * Fills in, for each pixel, the probability that it lies on the bone's surface. The surface is taken to run through
     * the middle of the band that is marked, however thick that is.
     *
     * @param probabilities laid out like the slices' pixels; every entry must be written
     * @throws DetectorUnavailableException if the detector's server gives no answer
     */
    void detect(Slices slices, float[] probabilities);

    /** As {@link #detect}, for a live frame: it may take a second core, and waits for a server no longer than this. */
    default void detectWithin(Slices slices, float[] probabilities, Duration realTimeLeft) {
        detect(slices, probabilities);
    }

    /**
     * Returns the peak from which a scan line counts as bone where no CT is at hand to expose the mistakes; or nothing,
     * for the threshold that serves registration.
     */
    default OptionalDouble unaidedThreshold() {
        return OptionalDouble.empty();
    }

    /** Returns a few words that are the same wherever the same detector runs, for results and noise models. */
    default String description() {
        return getClass().getSimpleName();
    }

    @Override
    default void close() {}
}
