package org.sonodrill.estimator.noise;

import java.util.List;

/**
 * What calibration saw in one group, beyond what the paper's controller needs. The baselines are built from it.
 *
 * @param error of y − x
 * @param disturbance of w
 */
public record Statistics(Series error, Series disturbance) {
    /**
     * One quantity over all of the group's samples.
     *
     * @param range holds every sample
     * @param covariance about the samples' mean
     * @param proxy about the samples' mean
     * @param stepCorrelation of consecutive samples about that mean, for each axis; zero for an axis that never varies
     */
    public record Series(
            int samples, Box range, VarianceProxy covariance, VarianceProxy proxy, List<Double> stepCorrelation) {
        public Series {
            stepCorrelation = List.copyOf(stepCorrelation);
            if (samples < 1) {
                throw new IllegalArgumentException("there must be at least one sample");
            }
            if (stepCorrelation.size() != Box.AXES || !stepCorrelation.stream().allMatch(r -> Math.abs(r) <= 1)) {
                throw new IllegalArgumentException("there must be five correlations, each from -1 to 1");
            }
        }
    }
}
