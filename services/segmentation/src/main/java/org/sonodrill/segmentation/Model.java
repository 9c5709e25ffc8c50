package org.sonodrill.segmentation;

import java.time.Duration;

/** A network that keeps to the {@link Contract}, wherever it runs. */
interface Model extends AutoCloseable {
    /** The tensor [count, 1, height, width]. */
    record Shape(int count, int height, int width) {
        int pixels() {
            return height * width;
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
