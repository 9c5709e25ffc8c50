package org.sonodrill.estimator.corridor;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.sonodrill.geometry.Vec3;

/** Measures how fast and how far the bone moves in the room, by a straight line through the last few frames. */
final class BreathingMeter {
    /** Long enough to outweigh the noise, and short enough to keep nine tenths of a breath's peak speed. */
    static final double FIT_SECONDS = 0.39;

    /** Two slow breaths. A longer memory would count a slow drift as breathing. */
    private static final double RANGE_SECONDS = 12;

    /** A fitted speed counts only for what lies beyond this many of its own sigmas. */
    private static final double SIGMAS = 2;

    /** A straight line through a step is this many times as steep as the step over the whole span. */
    private static final double STEP_SLOPE = 1.5;

    /** The drill's thrust may have pushed the bone down by up to the sink, which is no breathing. */
    private record Place(double seconds, Vec3 entryInTracker, double sinkMetres) {}

    private final Vec3 axisInTracker;
    private final double sigmaMetres;
    private final double maxGapSeconds;
    private final Deque<Place> fitted = new ArrayDeque<>();
    private final Deque<Place> smoothed = new ArrayDeque<>();
    private double earlierSinkMetres;
    private double watchedSeconds;
    private double metresPerSecond;
    private double certainMetresPerSecond;
    private double rangeMetres;

    /**
     * @param axisInTracker downwards, along which the range is taken
     * @param sigmaMetres of the noise of one measured position
     */
    BreathingMeter(Vec3 axisInTracker, double sigmaMetres, double periodSeconds) {
        this.axisInTracker = axisInTracker;
        this.sigmaMetres = sigmaMetres;
        maxGapSeconds = 3.5 * periodSeconds;
    }

    void observe(double seconds, Vec3 entryInTracker, double sinkMetres) {
        double gap = fitted.isEmpty() ? 0 : seconds - fitted.getLast().seconds;
        if (gap > maxGapSeconds) {
            fitted.clear();
        } else {
            watchedSeconds += gap;
        }
        fitted.addLast(new Place(seconds, entryInTracker, sinkMetres));
        if (seconds - fitted.getFirst().seconds >= FIT_SECONDS) {
            fit();
            earlierSinkMetres = fitted.removeFirst().sinkMetres;
        }
    }

    private void fit() {
        // v = Σ(t − t̄)(p − p̄) / Σ(t − t̄)², with σ_v = σ / √Σ(t − t̄)²
        double meanSeconds = 0;
        Vec3 mean = Vec3.ZERO;
        for (Place place : fitted) {
            meanSeconds += place.seconds / fitted.size();
            mean = mean.plus(place.entryInTracker.times(1.0 / fitted.size()));
        }
        double spread = 0;
        Vec3 moment = Vec3.ZERO;
        for (Place place : fitted) {
            double t = place.seconds - meanSeconds;
            spread += t * t;
            moment = moment.plus(place.entryInTracker.minus(mean).times(t));
        }
        // The force is newer than its frame, so the one before the first frame counts too.
        DoubleSummaryStatistics sinks = DoubleStream.concat(
                        DoubleStream.of(earlierSinkMetres), fitted.stream().mapToDouble(Place::sinkMetres))
                .summaryStatistics();
        double speed = moment.norm() / spread - STEP_SLOPE * (sinks.getMax() - sinks.getMin()) / FIT_SECONDS;
        metresPerSecond = Math.max(metresPerSecond, speed);
        certainMetresPerSecond = Math.max(certainMetresPerSecond, speed - SIGMAS * sigmaMetres / Math.sqrt(spread));

        smoothed.addLast(new Place(meanSeconds, mean, sinks.getMax()));
        while (meanSeconds - smoothed.getFirst().seconds > RANGE_SECONDS) {
            smoothed.removeFirst();
        }
        double lowest = Double.NEGATIVE_INFINITY;
        double highest = Double.POSITIVE_INFINITY;
        for (Place place : smoothed) {
            lowest = Math.max(lowest, place.entryInTracker.dot(axisInTracker) - place.sinkMetres);
            highest = Math.min(highest, place.entryInTracker.dot(axisInTracker));
        }
        rangeMetres = Math.max(rangeMetres, lowest - highest);
    }

    /** Forgets where the bone was, since the patient may have been moved. What has been measured stays. */
    void restart() {
        fitted.clear();
        smoothed.clear();
    }

    double watchedSeconds() {
        return watchedSeconds;
    }

    /** Returns the greatest speed so far. */
    double metresPerSecond() {
        return metresPerSecond;
    }

    /** Returns the greatest speed so far that noise does not explain. */
    double certainMetresPerSecond() {
        return certainMetresPerSecond;
    }

    double rangeMetres() {
        return rangeMetres;
    }
}
