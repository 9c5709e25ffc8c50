package org.sonodrill.estimator.control;

import org.sonodrill.estimator.noise.NoiseModel;

/**
 * What a controller is asked to do.
 *
 * @param risk δ, the probability with which the constraints may fail at one step
 * @param horizon the number of steps planned ahead
 * @param stepsPerMeasurement 1 for a measurement at every step, 3 for the 3.3 Hz variant
 */
public record ControlProblem(
        double screwLengthMetres,
        NoiseModel noise,
        double risk,
        Limits limits,
        double periodSeconds,
        int horizon,
        int stepsPerMeasurement) {
    public static final double DEFAULT_RISK = 0.01;

    /** An operation that must stop further from its goal than this has not reached it. */
    public static final double NEAR_GOAL_METRES = 0.004;

    public ControlProblem {
        requirePositive("screw length", screwLengthMetres);
        requirePositive("period", periodSeconds);
        requirePositive("horizon", horizon);
        requirePositive("steps per measurement", stepsPerMeasurement);
        if (!(risk > 0 && risk < 1)) {
            throw new IllegalArgumentException("risk must lie in (0, 1), but is " + risk);
        }
    }

    /** Returns the default problem: δ = 0.01, 10 Hz, five steps ahead, a measurement at every step. */
    public static ControlProblem of(double screwLengthMetres, NoiseModel noise) {
        return new ControlProblem(screwLengthMetres, noise, DEFAULT_RISK, Limits.DEFAULT, 0.1, 5, 1);
    }

    public ControlProblem withRisk(double other) {
        return new ControlProblem(screwLengthMetres, noise, other, limits, periodSeconds, horizon, stepsPerMeasurement);
    }

    public ControlProblem withPeriod(double seconds) {
        return new ControlProblem(screwLengthMetres, noise, risk, limits, seconds, horizon, stepsPerMeasurement);
    }

    public ControlProblem withStepsPerMeasurement(int steps) {
        return new ControlProblem(screwLengthMetres, noise, risk, limits, periodSeconds, horizon, steps);
    }

    public Funnel funnel() {
        return new Funnel(screwLengthMetres);
    }

    static void requirePositive(String name, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new IllegalArgumentException(name + " must be positive, but is " + value);
        }
    }
}
