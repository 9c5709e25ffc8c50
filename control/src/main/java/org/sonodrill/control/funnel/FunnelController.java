package org.sonodrill.control.funnel;

import static org.sonodrill.messages.Messages.message;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Move;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.Decision.Stop;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.control.Controller;
import org.sonodrill.estimator.control.Controllers;
import org.sonodrill.estimator.control.LineUp;
import org.sonodrill.estimator.control.Progress;
import org.sonodrill.estimator.control.StartResult;
import org.sonodrill.estimator.control.Step;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ControlStep;

/** Lines the drill up, and then lets the paper's controller or one of its baselines take it in. */
final class FunnelController implements DrillController {
    private static final int DRY_RUN_STEPS = 1200;

    private final String controllerName;
    private final ControlProblem problem;
    private final Clock clock;
    private final LineUp lineUp;
    private @Nullable Controller controller;
    private Pose<Frame.Tracker, Frame.Screw> trackerFromScrew = Pose.identity();

    FunnelController(String controllerName, ControlProblem problem, DrillState start, Clock clock) {
        this.controllerName = controllerName;
        this.problem = problem;
        this.clock = clock;
        lineUp = new LineUp(start, problem.periodSeconds());
    }

    /**
     * Runs the controller to its end on a drill that obeys exactly, and says why if it would not arrive. This finds
     * out before anything moves, and leaves the controller's code warm.
     */
    static Optional<String> dryRun(String controllerName, ControlProblem problem) {
        var state = new DrillState(Vec3.X.times(-problem.screwLengthMetres() - 0.05), 0, 0);
        var funnel = new FunnelController(controllerName, problem, state, () -> 0);
        for (int n = 0; n < DRY_RUN_STEPS; n++) {
            Decision decision = funnel.next(state, Pose.identity(), true);
            if (decision instanceof Stop stop) {
                return Optional.of(stop.reason());
            }
            Move move = (Move) decision;
            if (move.phase() == Phase.AT_GOAL) {
                return Optional.empty();
            }
            state = new DrillState(move.tipInTracker(), 0, 0);
        }
        return Optional.of("the controller would not reach the goal within the time limit");
    }

    @Override
    public Decision step(Observation seen, Order order) {
        return next(seen.state(), seen.trackerFromScrew(), order == Order.FEED);
    }

    private Decision next(DrillState measured, Pose<Frame.Tracker, Frame.Screw> bone, boolean advance) {
        // A controller that goes by its prediction must gain nothing from this frame.
        boolean due = controller == null || controller.measurementDue();
        if (due) {
            trackerFromScrew = bone;
        }
        if (controller == null) {
            if (!lineUp.isDone() || !advance) {
                return move(advance ? lineUp.advance() : lineUp.state(), Phase.APPROACH, null);
            }
            StartResult result = Controllers.start(controllerName, problem, measured, clock);
            if (result instanceof StartResult.Infeasible infeasible) {
                return new Stop(infeasible.reason());
            }
            controller = ((StartResult.Started) result).controller();
            return move(lineUp.state(), Phase.APPROACH, null);
        }
        Step step = due ? controller.step(measured, advance) : controller.stepWithoutMeasurement(advance);
        return step.progress().status() == Progress.Status.STOPPED_SHORT
                ? new Stop(step.progress().reason())
                : move(step.target(), phaseAfter(step), describe(step, due ? measured : null));
    }

    private Move move(DrillState target, Phase phase, @Nullable ControlStep step) {
        return Move.to(target, trackerFromScrew, phase, step);
    }

    private Phase phaseAfter(Step step) {
        if (step.progress().status() == Progress.Status.ARRIVED) {
            return Phase.AT_GOAL;
        }
        return step.nominal().tip().x() < -problem.screwLengthMetres() ? Phase.APPROACH : Phase.IN_BONE;
    }

    private static ControlStep describe(Step step, @Nullable DrillState measured) {
        ControlStep.Builder described = ControlStep.newBuilder();
        if (measured != null) {
            described.setMeasurement(message(measured));
        }
        return described
                .setEstimate(message(step.estimate()))
                .setNominal(message(step.nominal()))
                .setInput(message(step.input()))
                .setNominalInput(message(step.nominalInput()))
                .setTubeLow(message(step.tubeLow()))
                .setTubeHigh(message(step.tubeHigh()))
                .setFallback(step.fallback())
                .setSolverIterations(step.solverIterations())
                .setDepthMarginM(
                        -step.nominal().tip().x() - step.tubeHigh().tip().x())
                .build();
    }
}
