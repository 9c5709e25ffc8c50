package org.sonodrill.estimator.control;

import java.util.Locale;

/**
 * A tightened constraint that is not met.
 *
 * @param shortfall in metres, or in radians if {@code angular}
 */
record Violation(String constraint, long step, double shortfall, boolean angular) {
    String amount() {
        return angular
                ? String.format(Locale.ROOT, "%.2f°", Math.toDegrees(shortfall))
                : String.format(Locale.ROOT, "%.2f mm", shortfall * 1000);
    }
}
