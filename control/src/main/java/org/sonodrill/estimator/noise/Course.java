package org.sonodrill.estimator.noise;

import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/**
 * One operation under the corridor controller, with its truth known. Deviations are from the nominal state.
 *
 * @param breathingMetres the range of the patient's breathing
 * @param hasSteadyErrors whether labels or calibrations were off, by errors that a certificate allows for apart
 */
public record Course(
        double periodSeconds,
        double latencySeconds,
        double breathingMetres,
        List<Course.Frame> frames,
        boolean hasSteadyErrors) {
    /** Nearer the entry than this, the bone may already bear a load. */
    private static final double UNLOADED_METRES = -0.003;

    /** Over a shorter approach, noise would decide how the steady error changes with depth. */
    private static final double MIN_SPREAD_METRES = 0.003;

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

    /** For an operation with exact labels and calibrations. */
    public Course(double periodSeconds, double latencySeconds, double breathingMetres, List<Course.Frame> frames) {
        this(periodSeconds, latencySeconds, breathingMetres, frames, false);
    }

    /** Returns the course as it would have been without the error of measurement that the whole approach shows. */
    @API(status = API.Status.INTERNAL)
    public Course lessSteadyError() {
        List<Frame> approach = frames.stream()
                .takeWhile(frame -> frame.tipPastEntryMetres < UNLOADED_METRES)
                .toList();
        if (!hasSteadyErrors || approach.isEmpty()) {
            return this;
        }
        // A turned vertebra moves the measured tip in proportion to its depth: e = ē + slope·(x − x̄).
        double middle = approach.stream()
                .mapToDouble(Frame::tipPastEntryMetres)
                .average()
                .orElseThrow();
        DrillState mean = DrillState.of(meanError(approach));
        Vec3 moment = Vec3.ZERO;
        double spread = 0;
        for (Frame frame : approach) {
            moment = moment.plus(frame.measurementError().tip().times(frame.tipPastEntryMetres - middle));
            spread += Math.pow(frame.tipPastEntryMetres - middle, 2);
        }
        Vec3 slope = spread < approach.size() * MIN_SPREAD_METRES * MIN_SPREAD_METRES
                ? new Vec3(0, mean.phi(), mean.theta())
                : moment.across(Vec3.X).times(1 / spread);
        List<Frame> passing = new ArrayList<>();
        for (Frame frame : frames) {
            DrillState steady = mean.plus(new DrillState(slope.times(frame.tipPastEntryMetres - middle), 0, 0));
            passing.add(new Frame(
                    frame.tipPastEntryMetres,
                    frame.measuredDeviation,
                    frame.armError,
                    frame.trueDeviations.stream().map(steady::plus).toList()));
        }
        return new Course(periodSeconds, latencySeconds, breathingMetres, passing);
    }

    static double[] meanError(List<Frame> frames) {
        return Samples.meanOf(
                frames.stream().map(frame -> frame.measurementError().toArray()).toList());
    }

    public List<Frame> inBone() {
        return frames.stream().filter(frame -> frame.tipPastEntryMetres >= 0).toList();
    }
}
