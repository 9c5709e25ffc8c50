package org.sonodrill.estimator.control;

import static org.sonodrill.estimator.control.ControlProblem.NEAR_GOAL_METRES;
import static org.sonodrill.estimator.control.Gains.X;
import static org.sonodrill.estimator.control.Gains.Y;
import static org.sonodrill.estimator.control.Gains.Z;

import java.util.Locale;

/** Tells when the nominal state has come as far as it will, and why if that is not far enough. */
final class Arrival {
    /** The cost falls by less than this share of itself in steps that only follow the solver's rounding. */
    private static final double MIN_GAIN = 1e-4;

    private static final double TOUCHING_METRES = 5e-6;
    private static final int PATIENCE_STEPS = 10;

    private final Constraints constraints;
    private final PlanCheck check;
    private double leastCost;
    private int restingSteps;

    Arrival(Constraints constraints, PlanCheck check, double[] start) {
        this.constraints = constraints;
        this.check = check;
        leastCost = cost(start);
    }

    /** Judges the nominal state after a step in which it was free to move. */
    Progress after(double[] z, Zone zone, long step) {
        restingSteps++;
        if (cost(z) < leastCost * (1 - MIN_GAIN) - TOUCHING_METRES * TOUCHING_METRES) {
            leastCost = cost(z);
            restingSteps = 0;
        }
        boolean atDepthLimit = z[X] + constraints.margins(zone, step).stateHigh(X) > -TOUCHING_METRES;
        if (restingSteps < (atDepthLimit ? 1 : PATIENCE_STEPS)) {
            return Progress.ADVANCING;
        }
        double distance = Math.sqrt(z[X] * z[X] + z[Y] * z[Y] + z[Z] * z[Z]);
        if (distance <= NEAR_GOAL_METRES) {
            return Progress.ARRIVED;
        }
        String cause = atDepthLimit ? "the depth limit needs that margin" : obstacle(z, zone, step);
        return Progress.stoppedShort(
                String.format(Locale.ROOT, "the plan stops %.1f mm short, because %s", distance * 1000, cause));
    }

    private static double cost(double[] z) {
        double sum = 0;
        for (int axis = 0; axis < z.length; axis++) {
            sum += Gains.stateWeight(axis) * z[axis] * z[axis];
        }
        return sum;
    }

    /** Tries the same state at the two places where the way is narrowest: the end of the entering zone, and the goal. */
    private String obstacle(double[] z, Zone zone, long step) {
        double[] deeper = z.clone();
        deeper[X] = Math.min(constraints.insideFromMetres(), -NEAR_GOAL_METRES);
        double[] atGoal = z.clone();
        atGoal[X] = -NEAR_GOAL_METRES;
        return check.ofRest(deeper, zone == Zone.INSIDE ? zone : Zone.ENTERING, step)
                .or(() -> check.ofRest(atGoal, constraints.zoneAt(atGoal[X], zone), step))
                .map(violation -> "further on the tube exceeds " + violation.constraint() + " by " + violation.amount())
                .orElse("the solver finds no plan that passes the check");
    }
}
