package org.sonodrill.segmentation;

/** Finds the bone's surface in 2D ultrasound images. */
public interface BoneDetector {
    /**
     * Fills in, for each pixel, the probability that it lies on the bone's surface. The surface is taken to run through
     * the middle of the band that is marked, however thick that is.
     *
     * @param probabilities laid out like the slices' pixels; every entry must be written
     */
    void detect(Slices slices, float[] probabilities);
}
