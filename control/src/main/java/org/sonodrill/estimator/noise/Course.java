package org.sonodrill.estimator.noise;

import java.util.List;
import org.sonodrill.geometry.DrillState;

/**
 * One operation under the corridor controller, with its truth known. Deviations are from the nominal state.
 *
 * @param breathingMetres the range of the patient's breathing
 */
public record Course(double periodSeconds, double latencySeconds, double breathingMetres, List<Course.Frame> frames) {
    /**
     * One frame's share of it.
     *
     * @param armError the tracked drill less its commanded pose
     * @param trueDeviations at the frame's acquisition, and then at even intervals until the next frame's
     */
    public record Frame(
            double tipPastEntryMetres,
            DrillState measuredDeviation,
            DrillState armError,
            List<DrillState> trueDeviations) {
        public Frame {
            trueDeviations = List.copyOf(trueDeviations);
        }

        public DrillState measurementError() {
            return measuredDeviation.minus(trueDeviations.get(0));
        }
    }

    public Course {
        frames = List.copyOf(frames);
    }

    public List<Frame> inBone() {
        return frames.stream().filter(frame -> frame.tipPastEntryMetres >= 0).toList();
    }
}
