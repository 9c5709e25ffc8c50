package org.sonodrill.registration;

import org.sonodrill.hardware.ScanLines;

/** The scan lines, and the standard deviations of their intensity along the face and along y. Zero is no width. */
record BeamProfile(double lateralMetres, double elevationMetres, ScanLines lines) {
    private static final double MAX_SIGMA = 0.003;

    BeamProfile {
        if (!(Math.min(lateralMetres, elevationMetres) >= 0 && Math.max(lateralMetres, elevationMetres) <= MAX_SIGMA)) {
            throw new IllegalArgumentException("the beam's deviations must be 0 to " + MAX_SIGMA + " m, but are "
                    + lateralMetres + " and " + elevationMetres + " m");
        }
    }
}
