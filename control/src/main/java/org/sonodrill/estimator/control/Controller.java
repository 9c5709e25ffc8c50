package org.sonodrill.estimator.control;

import org.sonodrill.geometry.DrillState;

/**
 * Steers one operation, one step a period. The start is step 0, at which nothing is commanded, so the first call is
 * step 1. One thread owns it.
 */
public interface Controller {
    /**
     * Takes the next step with its measurement y.
     *
     * @param feed false keeps the nominal state where it is for this step; feedback still acts
     * @throws IllegalStateException unless {@link #measurementDue()}
     */
    Step step(DrillState measurement, boolean feed);

    /**
     * Takes the next step on the prediction alone (L = 0).
     *
     * @throws IllegalStateException if {@link #measurementDue()}, since the margins count on that measurement
     */
    Step stepWithoutMeasurement(boolean feed);

    /** Returns whether the next step takes a measurement: always, unless the problem spaces them further apart. */
    boolean measurementDue();
}
