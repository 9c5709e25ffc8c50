package org.sonodrill.estimator.corridor;

import org.sonodrill.control.ControlTask;

/**
 * How the bit, the arm and the vertebra give way, as far as the controller is told.
 *
 * @param steadyErrors whether the certificate allows for steady errors apart, so that the tube need not
 */
record Mechanics(boolean seatsBit, boolean learnsArmFirst, double maxSinkMetresPerNewton, boolean steadyErrors) {

    static Mechanics of(ControlTask task) {
        return new Mechanics(
                task.seatsBit(),
                task.learnsArmFirst(),
                task.maxSinkMetresPerNewton(),
                task.steadyBudget().isPresent());
    }

    boolean givesWay() {
        return seatsBit || maxSinkMetresPerNewton > 0;
    }
}
