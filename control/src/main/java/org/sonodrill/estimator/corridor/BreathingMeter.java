package org.sonodrill.estimator.corridor;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import org.sonodrill.geometry.Vec3;

/** Measures how fast and how far the bone moves in the room, by a straight line through the last few frames. */
final class BreathingMeter {
    /** Long enough to outweigh the noise, and short enough to keep nine tenths of a breath's peak speed. */
    static final double FIT_SECONDS = 0.39;

    /** Two slow breaths. A longer memory would count a slow drift as breathing. */
    private static final double RANGE_SECONDS = 12;

    /** A fitted speed counts only for what lies beyond this many of its own sigmas. */
    private static final double SIGMAS = 2;

    private record Place(double seconds, Vec3 entryInTracker) {}

    private final Vec3 axisInTracker;
    private final double sigmaMetres;
    private final double maxGapSeconds;
    private final Deque<Place> fitted = new ArrayDeque<>();
    private final Deque<Place> smoothed = new ArrayDeque<>();
    private double watchedSeconds;
    private double metresPerSecond;
    private double certainMetresPerSecond;
    private double rangeMetres;

    /**
     * @param axisInTracker along which the range is taken
     * @param sigmaMetres of the noise of one measured position
     */
    BreathingMeter(Vec3 axisInTracker, double sigmaMetres, double periodSeconds) {
        this.axisInTracker = axisInTracker;
        this.sigmaMetres = sigmaMetres;
        maxGapSeconds = 3.5 * periodSeconds;
    }

    void observe(double seconds, Vec3 entryInTracker) {
        double gap = fitted.isEmpty() ? 0 : seconds - fitted.getLast().seconds;
        if (gap > maxGapSeconds) {
            fitted.clear();
        } else {
            watchedSeconds += gap;
        }
        fitted.addLast(new Place(seconds, entryInTracker));
        if (seconds - fitted.getFirst().seconds >= FIT_SECONDS) {
            fit();
            fitted.removeFirst();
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
        double speed = moment.norm() / spread;
        metresPerSecond = Math.max(metresPerSecond, speed);
        certainMetresPerSecond = Math.max(certainMetresPerSecond, speed - SIGMAS * sigmaMetres / Math.sqrt(spread));

        smoothed.addLast(new Place(meanSeconds, mean));
        while (meanSeconds - smoothed.getFirst().seconds > RANGE_SECONDS) {
            smoothed.removeFirst();
        }
        DoubleSummaryStatistics heights = smoothed.stream()
                .mapToDouble(place -> place.entryInTracker.dot(axisInTracker))
                .summaryStatistics();
        rangeMetres = Math.max(rangeMetres, heights.getMax() - heights.getMin());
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
