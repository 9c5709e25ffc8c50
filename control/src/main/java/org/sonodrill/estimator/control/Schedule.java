package org.sonodrill.estimator.control;

import java.util.Arrays;
import org.sonodrill.geometry.DrillState;

/** Counts a controller's steps, and holds its caller to the measurements that are due. */
final class Schedule {
    private final int stepsPerMeasurement;
    private long step;

    Schedule(int stepsPerMeasurement) {
        this.stepsPerMeasurement = stepsPerMeasurement;
    }

    long step() {
        return step;
    }

    boolean measurementDue() {
        return (step + 1) % stepsPerMeasurement == 0;
    }

    /** Begins a step, and returns its measurement as an array. A refused call changes nothing. */
    double[] beginWith(DrillState measurement) {
        if (!measurementDue()) {
            throw new IllegalStateException("step " + (step + 1) + " takes no measurement");
        }
        double[] y = finite(measurement);
        step++;
        return y;
    }

    void beginWithout() {
        if (measurementDue()) {
            throw new IllegalStateException("step " + (step + 1) + " needs a measurement");
        }
        step++;
    }

    static double[] finite(DrillState state) {
        double[] x = state.toArray();
        if (!Arrays.stream(x).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("a state must be finite, but is " + state);
        }
        return x;
    }
}
