package org.sonodrill.estimator;

import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.control.Controller;
import org.sonodrill.estimator.control.Controllers;
import org.sonodrill.estimator.control.Progress;
import org.sonodrill.estimator.control.StartResult;
import org.sonodrill.estimator.control.Step;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/**
 * Where the drill should be next, in the screw frame. The drill first lines up with the planned axis at the height
 * where it stands, since it cannot be steered sideways through tissue. The controller then takes it in.
 */
final class Guidance {
    private static final double LINE_UP_METRES_PER_SECOND = 0.005;
    private static final double LINE_UP_RADIANS_PER_SECOND = Math.toRadians(5);
    private static final int SETTLING_STEPS = 4;

    private static final double FURTHEST_START_METRES = 0.020;
    private static final double STEEPEST_START_RADIANS = Math.toRadians(15);
    private static final double LEAST_HEIGHT_METRES = 0.010;
    private static final int REHEARSAL_STEPS = 1200;

    sealed interface Decision {}

    /**
     * @param step null while the drill lines up
     * @param measured false if the controller went by its prediction, and so must gain nothing from this frame
     */
    record Move(DrillState target, @Nullable Step step, boolean measured) implements Decision {}

    record Stop(String reason) implements Decision {}

    private final String controllerName;
    private final ControlProblem problem;
    private final Clock clock;
    private DrillState liningUp;
    private int settledSteps;
    private @Nullable Controller controller;

    Guidance(String controllerName, ControlProblem problem, DrillState start, Clock clock) {
        this.controllerName = controllerName;
        this.problem = problem;
        this.clock = clock;
        liningUp = start;
    }

    /** Says why an operation may not start from a state. */
    static Optional<String> objectionTo(DrillState start, ControlProblem problem) {
        double tilt = start.direction().angleTo(Vec3.X);
        double height = -start.tip().x() - problem.screwLengthMetres();
        if (start.lateralMetres() <= FURTHEST_START_METRES
                && tilt <= STEEPEST_START_RADIANS
                && height >= LEAST_HEIGHT_METRES) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "the drill is %.1f mm and %.1f° off the planned axis and %.1f mm before the entry; "
                        + "bring it above the skin, within %.0f mm and %.0f° of the axis",
                start.lateralMetres() * 1000,
                Math.toDegrees(tilt),
                height * 1000,
                FURTHEST_START_METRES * 1000,
                Math.toDegrees(STEEPEST_START_RADIANS)));
    }

    /**
     * Runs the controller to its end on a drill that obeys exactly, and says why if it would not arrive. This finds
     * out before anything moves, and leaves the controller's code warm.
     */
    static Optional<String> rehearse(String controllerName, ControlProblem problem) {
        var state = new DrillState(Vec3.X.times(-problem.screwLengthMetres() - 0.05), 0, 0);
        var guidance = new Guidance(controllerName, problem, state, () -> 0);
        for (int n = 0; n < REHEARSAL_STEPS; n++) {
            Decision decision = guidance.next(state, true);
            if (decision instanceof Stop stop) {
                return Optional.of(stop.reason());
            }
            Move move = (Move) decision;
            Step step = move.step();
            if (step != null && step.progress().status() == Progress.Status.ARRIVED) {
                return Optional.empty();
            }
            state = move.target();
        }
        return Optional.of("the controller would not reach the goal within the time limit");
    }

    /** Takes one step. Without {@code advance} the drill only follows the bone. */
    Decision next(DrillState measured, boolean advance) {
        if (controller == null) {
            if (settledSteps < SETTLING_STEPS || !advance) {
                return new Move(advance ? lineUp() : liningUp, null, true);
            }
            StartResult result = Controllers.start(controllerName, problem, measured, clock);
            if (result instanceof StartResult.Infeasible infeasible) {
                return new Stop(infeasible.reason());
            }
            controller = ((StartResult.Started) result).controller();
            return new Move(liningUp, null, true);
        }
        boolean due = controller.measurementDue();
        Step step = due ? controller.step(measured, advance) : controller.stepWithoutMeasurement(advance);
        return step.progress().status() == Progress.Status.STOPPED_SHORT
                ? new Stop(step.progress().reason())
                : new Move(step.target(), step, due);
    }

    private DrillState lineUp() {
        double secondsLeft = Math.max(
                liningUp.lateralMetres() / LINE_UP_METRES_PER_SECOND,
                Math.hypot(liningUp.theta(), liningUp.phi()) / LINE_UP_RADIANS_PER_SECOND);
        double left = Math.max(0, 1 - problem.periodSeconds() / secondsLeft);
        if (left == 0) {
            settledSteps++;
        }
        Vec3 tip = liningUp.tip();
        liningUp = new DrillState(
                new Vec3(tip.x(), tip.y() * left, tip.z() * left), liningUp.theta() * left, liningUp.phi() * left);
        return liningUp;
    }
}
