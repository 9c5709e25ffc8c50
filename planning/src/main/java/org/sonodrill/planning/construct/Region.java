package org.sonodrill.planning.construct;

import org.sonodrill.anatomy.Level;

/** What surgeons do differently along the spine. */
enum Region {
    UPPER_THORACIC(25, 40, 4.0),
    MID_THORACIC(12, 30, 4.5),
    LOWER_THORACIC(10, 30, 5.0),
    LUMBAR(15, 35, 5.5),
    /** Beyond this convergence, the iliac crest is usually in the way. */
    SACRAL(22, 25, 6.0);

    final double usualConvergenceRadians;
    final double maxConvergenceRadians;

    /** A thinner screw is not chosen only for a better grade. */
    final double minUsualDiameterMm;

    Region(double usualConvergenceDeg, double maxConvergenceDeg, double minUsualDiameterMm) {
        usualConvergenceRadians = Math.toRadians(usualConvergenceDeg);
        maxConvergenceRadians = Math.toRadians(maxConvergenceDeg);
        this.minUsualDiameterMm = minUsualDiameterMm;
    }

    static Region of(Level level) {
        if (level.compareTo(Level.T2) <= 0) {
            return UPPER_THORACIC;
        }
        if (level.compareTo(Level.L1) < 0) {
            return level.compareTo(Level.T9) <= 0 ? MID_THORACIC : LOWER_THORACIC;
        }
        return level == Level.S1 ? SACRAL : LUMBAR;
    }
}
