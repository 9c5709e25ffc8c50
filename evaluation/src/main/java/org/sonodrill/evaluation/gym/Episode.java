package org.sonodrill.evaluation.gym;

import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.EpisodeResult;

/** One seed of a task. One thread at a time may use it. */
interface Episode extends AutoCloseable {
    /**
     * What a step has led to.
     *
     * @param image empty if the task has none
     * @param result null until the episode has ended
     */
    @SuppressWarnings("ArrayRecordComponent") // Rows of the service's tables, which are only ever written out.
    record Transition(
            double[] state,
            byte[] image,
            double[] truth,
            double reward,
            int interventions,
            @Nullable EpisodeResult result) {}

    /** Returns what is seen before the first step. It has no result, even if that step is sure to end the episode. */
    Transition first();

    /** Each entry of the action lies between −1 and 1, or is not a number. */
    Transition step(double[] action);

    @Override
    default void close() {}
}
