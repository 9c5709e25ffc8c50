package org.sonodrill.segmentation;

import java.time.Duration;
import java.util.List;

/** A network that keeps to the {@link Contract}, wherever it runs. */
interface Model extends AutoCloseable {
    /**
     * A stack of images, one after the other in an array.
     *
     * @param neighbourStep how many images away an image's neighbours are; with 0, each is its own
     * @param windows for each image, the rows that matter, a whole number of steps; or none. A model may give 0 outside
     */
    record Shape(int count, int height, int width, int neighbourStep, List<DepthWindow> windows) {
        int pixels() {
            return height * width;
        }

        /** Returns the image that fills one of an input's channels. The stack's outermost are their own neighbours. */
        int imageFor(int image, int channel, int channels) {
            int beside = image + (channel - channels / 2) * neighbourStep;
            return beside >= 0 && beside < count ? beside : image;
        }
    }

    /** Throws BadInputException if the model breaks the contract, and DetectorUnavailableException if it is away. */
    void infer(Shape shape, float[] images, float[] bone, Duration realTimeLeft);

    /** As {@link #infer}, with the same answer, for a caller to whom time matters more than a second core. */
    default void inferInParallel(Shape shape, float[] images, float[] bone, Duration realTimeLeft) {
        infer(shape, images, bone, realTimeLeft);
    }

    /** Names the model in an error, by its file or its server. */
    String source();

    String description();

    @Override
    void close();
}
