package org.sonodrill.registration;

/** The standard deviations of the beam's intensity along the probe's x and y. Zero is a beam of no width. */
record BeamProfile(double lateralMetres, double elevationMetres) {
    private static final double MAX_SIGMA = 0.003;

    BeamProfile {
        if (!(Math.min(lateralMetres, elevationMetres) >= 0 && Math.max(lateralMetres, elevationMetres) <= MAX_SIGMA)) {
            throw new IllegalArgumentException("the beam's deviations must be 0 to " + MAX_SIGMA + " m, but are "
                    + lateralMetres + " and " + elevationMetres + " m");
        }
    }
}
