package org.sonodrill.estimator.control;

import java.util.Locale;

/**
 * A tightened constraint that is not met.
 *
 * @param shortfall in metres, or in radians if {@code angular}
 */
record Violation(String constraint, long step, double shortfall, boolean angular) {
    String amount() {
        double shown = angular ? Math.toDegrees(shortfall) : shortfall * 1000;
        return (shown < 0.005 ? "less than 0.01" : String.format(Locale.ROOT, "%.2f", shown)) + (angular ? "°" : " mm");
    }
}
