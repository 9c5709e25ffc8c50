package org.sonodrill.estimator.control;

import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.sonodrill.benchmarks.Figures;
import org.sonodrill.benchmarks.Trials;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.evaluation.run.LockStepRun;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.messages.Messages;
import org.sonodrill.osqp.Osqp;
import org.sonodrill.osqp.PosedProblem;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.ProcedureStatus;

/** Runs one operation, and then times its control steps, and the solver on their problems. */
final class ControlBenchmark {
    private static final String CONTROLLER = Controllers.PAPER;
    private static final int WARM_UP_PASSES = 100;
    private static final int TIMED_PASSES = 10;
    private static final double SAME_METRES = 1e-6;

    private final ControlProblem problem;

    /** Those in which the plan advanced; the others solve nothing. */
    private final List<ControlStep> steps;

    private ControlBenchmark(Case plan, BoneDetector detector) {
        problem = ControlProblem.of(plan.screw().lengthMetres(), NoiseModel.shipped());
        steps =
                Trials.completed(LockStepRun.run(Trials.of(plan, CONTROLLER, 1), detector, status -> {}))
                        .steps()
                        .stream()
                        .map(ProcedureStatus::getStep)
                        .takeWhile(step ->
                                Messages.state(step.getNominalInput()).tip().norm() > 0)
                        .toList();
    }

    public static void main(String[] args) throws IOException {
        try (BoneDetector detector = Detectors.standard()) {
            var benchmark = new ControlBenchmark(GeneratedCases.demo(), detector);
            List<PosedProblem> quick = new ArrayList<>();
            List<PosedProblem> full = new ArrayList<>();
            benchmark.collect(quick, full);
            Figures.write(
                    args[0],
                    Map.of(
                            "without_funnel", PosedProblem.solve(quick, WARM_UP_PASSES, TIMED_PASSES),
                            "with_funnel", PosedProblem.solve(full, WARM_UP_PASSES / 10, TIMED_PASSES),
                            "step_seconds", benchmark.timeSteps()));
        }
    }

    /** The controller seldom needs the problem with the funnel's rows, so it is posed here at every step. */
    private void collect(List<PosedProblem> quick, List<PosedProblem> full) {
        var constraints = new Constraints(problem, Assumptions.robustSubGaussian(problem));
        List<Planner> planners = QuadraticPlanner.quickThenFull(constraints, () -> 0);
        Planner spare = QuadraticPlanner.quickThenFull(constraints, () -> 0).get(1);
        Planner watched = (step, nominal, zone, estimate, guess) -> {
            int axes = nominal.length;
            double[] start = new double[axes * guess.length];
            Arrays.setAll(start, j -> 1000 * (guess[j / axes][j % axes] - nominal[j % axes]));
            spare.propose(step, nominal, zone, estimate, guess);
            full.add(new PosedProblem(solverOf(spare), start));
            Planner.Proposal proposal = planners.get(0).propose(step, nominal, zone, estimate, guess);
            quick.add(new PosedProblem(solverOf(planners.get(0)), start));
            return proposal;
        };
        replay(TubeMpc.start(constraints, List.of(watched, planners.get(1)), start()));
    }

    private double[][] timeSteps() {
        double[][] seconds = new double[TIMED_PASSES][];
        for (int pass = -WARM_UP_PASSES; pass < TIMED_PASSES; pass++) {
            seconds[Math.max(0, pass)] = replay(Controllers.start(CONTROLLER, problem, start()));
        }
        return seconds;
    }

    /** Hands a controller the run's measurements, checks that it plans as it did then, and returns each step's time. */
    private double[] replay(StartResult started) {
        Controller controller = ((StartResult.Started) started).controller();
        double[] seconds = new double[steps.size()];
        for (int n = 0; n < seconds.length; n++) {
            DrillState measured = Messages.state(steps.get(n).getMeasurement());
            long start = System.nanoTime();
            Step step = controller.step(measured, true);
            seconds[n] = Figures.secondsSince(start);
            if (step.nominal()
                            .tip()
                            .distanceTo(Messages.vec(steps.get(n).getNominal().getTipM()))
                    > SAME_METRES) {
                throw new IllegalStateException("the replay departs from the run at step " + n);
            }
        }
        return seconds;
    }

    private DrillState start() {
        return Messages.state(steps.get(0).getNominal());
    }

    /** The product has no use for a way in, so it offers none. */
    private static Osqp solverOf(Planner planner) {
        try {
            Field solver = QuadraticPlanner.class.getDeclaredField("solver");
            solver.setAccessible(true);
            return (Osqp) solver.get(planner);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("QuadraticPlanner no longer has the field 'solver'", e);
        }
    }
}
