package org.sonodrill.estimator.control;

import java.util.Arrays;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/**
 * The classical baseline: a set point moves at the feed limit straight to the goal, wherever the latest measurement
 * puts that. It has no filter, no constraints and no tube, and promises nothing.
 */
final class PositionControl implements Controller {
    private static final DrillState ZERO = new DrillState(Vec3.X.times(0), 0, 0);

    private final ControlProblem problem;
    private final Schedule schedule;
    private DrillState setPoint;

    private PositionControl(ControlProblem problem, DrillState start) {
        this.problem = problem;
        schedule = new Schedule(problem.stepsPerMeasurement());
        setPoint = DrillState.of(Schedule.finite(start));
    }

    static StartResult start(ControlProblem problem, DrillState start) {
        return new StartResult.Started(new PositionControl(problem, start));
    }

    @Override
    public boolean measurementDue() {
        return schedule.measurementDue();
    }

    @Override
    public Step step(DrillState measurement, boolean feed) {
        return act(DrillState.of(schedule.beginWith(measurement)), feed);
    }

    @Override
    public Step stepWithoutMeasurement(boolean feed) {
        schedule.beginWithout();
        return act(setPoint, feed);
    }

    private Step act(DrillState estimate, boolean feed) {
        DrillState before = setPoint;
        double distance = before.tip().norm();
        if (feed) {
            double move = problem.limits().outsideFeedMetresPerSecond() * problem.periodSeconds();
            if (before.tip().x() + move > -problem.screwLengthMetres()) {
                move = problem.limits().boneFeedMetresPerSecond() * problem.periodSeconds();
            }
            double left = Math.max(0, 1 - move / distance);
            setPoint = DrillState.of(
                    Arrays.stream(before.toArray()).map(x -> x * left).toArray());
        }
        Progress progress = distance == 0 ? Progress.ARRIVED : Progress.ADVANCING;
        return new Step(
                estimate,
                before,
                setPoint.minus(estimate),
                setPoint.minus(before),
                ZERO,
                ZERO,
                setPoint,
                false,
                0,
                progress);
    }
}
