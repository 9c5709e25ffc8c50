package org.sonodrill.estimator.control;

/** How fast the nominal state may move. Feedback comes on top. Lateral and angular limits hold for each axis. */
public record Limits(
        double outsideFeedMetresPerSecond,
        double boneFeedMetresPerSecond,
        double lateralMetresPerSecond,
        double angularRadiansPerSecond) {
    public static final Limits DEFAULT = new Limits(0.010, 0.004, 0.005, Math.toRadians(4));

    public Limits {
        ControlProblem.requirePositive("feed outside bone", outsideFeedMetresPerSecond);
        ControlProblem.requirePositive("feed in bone", boneFeedMetresPerSecond);
        ControlProblem.requirePositive("lateral rate", lateralMetresPerSecond);
        ControlProblem.requirePositive("angular rate", angularRadiansPerSecond);
        if (boneFeedMetresPerSecond > outsideFeedMetresPerSecond) {
            throw new IllegalArgumentException("the feed in bone must not exceed the feed outside it");
        }
    }
}
