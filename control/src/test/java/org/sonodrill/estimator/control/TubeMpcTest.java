package org.sonodrill.estimator.control;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.estimator.control.Controllers.PAPER;
import static org.sonodrill.estimator.control.Operation.onAxisAt;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.control.Operation.World;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

class TubeMpcTest {
    private static final ControlProblem PROBLEM = ControlProblem.of(0.05, Models.typical());
    private static final Constraints CONSTRAINTS = new Constraints(PROBLEM, Assumptions.robustSubGaussian(PROBLEM));
    private static final DrillState START = onAxisAt(-0.11);

    @Test
    void bringsACrookedDrillToTheGoalLessItsDepthMargin() {
        var start = new DrillState(new Vec3(-0.16, 0.005, -0.004), 0.08, -0.08);

        Operation operation = Operation.run(PAPER, PROBLEM, start, World.atTheCorners(PROBLEM.noise(), new Random(1)));

        assertTrue(operation.arrived());
        assertTrue(operation.leastClearanceMetres() > 0);
        assertTrue(operation.steps().noneMatch(Step::fallback));
        // 0.3 mm of disturbance, 0.6 mm of bias and 5.5 sigmas of 0.2 mm.
        assertArrayEquals(
                new double[] {-0.00199, 0, 0, 0, 0}, operation.last().nominal().toArray(), 1e-5);
    }

    @Test
    void feedsFastThroughSoftTissueAndSlowlyWhereverBoneMayBe() {
        for (Step step :
                Operation.run(PAPER, PROBLEM, START, World.QUIET).steps().toList()) {
            double depth = step.nominal().tip().x();
            double feed = step.nominalInput().tip().x() / PROBLEM.periodSeconds();

            boolean mayBeInBone = depth
                            + step.nominalInput().tip().x()
                            + step.tubeHigh().tip().x()
                    >= -0.05;
            assertTrue(feed <= (mayBeInBone ? 0.004 : 0.010), step::toString);
            if (depth < -0.06 || (mayBeInBone && depth < -0.003)) {
                assertEquals(mayBeInBone ? 0.004 : 0.010, feed, 1e-5);
            }
        }
    }

    @Test
    void withoutFeedTheNominalStateWaitsWhileFeedbackGoesOn() {
        Controller controller = Operation.started(Controllers.start(PAPER, PROBLEM, START));
        var pushedAside = new DrillState(new Vec3(-0.11, 0.001, 0), 0, 0);

        Step held = controller.step(pushedAside, false);

        assertArrayEquals(new double[5], held.nominalInput().toArray());
        assertEquals(0.99 * 0.001, held.estimate().tip().y(), 1e-12);
        assertEquals(-0.999 * 0.99 * 0.001, held.input().tip().y(), 1e-8);
        assertEquals(0.1 * 0.99 * 0.001, held.target().tip().y(), 1e-6);
        assertEquals(START, controller.step(START, true).nominal());
    }

    @Test
    void theFirstMoveIsThatOfTheLqrWhenNothingBinds() {
        var exact = new NoiseGroup(Box.centred(new double[5]), Box.centred(new double[5]), Models.EXACT);
        var start = new DrillState(new Vec3(-0.11, 0.0003, 0), 0, 0.004);
        Controller controller =
                Operation.started(Controllers.start(PAPER, ControlProblem.of(0.05, Models.of(exact, exact)), start));

        Step step = controller.step(new DrillState(new Vec3(-0.11, 0.002, 0), 0, -0.03), true);

        assertEquals(
                Gains.feedback(Gains.Y) * step.estimate().tip().y(),
                step.input().tip().y(),
                2e-7);
        assertEquals(
                Gains.feedback(Gains.PHI) * step.estimate().phi(), step.input().phi(), 2e-6);
    }

    @Test
    void followsItsLastGoodPlanToRestWhenTheSolverLies() {
        List<Consumer<double[][]>> lies = List.of(
                plan -> Arrays.setAll(plan[2], axis -> Double.NaN),
                plan -> plan[4][Gains.PHI] = Double.POSITIVE_INFINITY,
                plan -> plan[0][Gains.X] += 1e-5,
                // Within every rate limit, and with the tip in the funnel; only p + l leaves it.
                plan -> Arrays.stream(plan).skip(2).forEach(z -> {
                    z[Gains.THETA] += 0.006;
                    z[Gains.Z] += 0.0004;
                }));
        for (Consumer<double[][]> lie : lies) {
            Planner honest =
                    QuadraticPlanner.quickThenFull(CONSTRAINTS, () -> 0).get(0);
            Planner liar = (step, nominal, zone, estimate, guess) -> {
                Planner.Proposal proposal = honest.propose(step, nominal, zone, estimate, guess);
                if (step > 100) {
                    lie.accept(proposal.plan().orElseThrow());
                }
                return proposal;
            };

            Operation operation = run(liar);

            List<Step> steps = operation.steps().toList();
            assertTrue(steps.stream().limit(100).noneMatch(Step::fallback));
            assertTrue(steps.stream().skip(100).allMatch(Step::fallback));
            assertEquals(
                    4 * 0.0004,
                    operation.last().nominal().tip().x()
                            - steps.get(100).nominal().tip().x(),
                    1e-5);
            assertTrue(operation.last().progress().reason().endsWith("the solver finds no plan that passes the check"));
        }
    }

    @Test
    void aSolverThatIgnoresTheDepthLimitCannotCauseABreakthrough() {
        Operation operation = run((step, nominal, zone, estimate, guess) -> {
            double[][] plan = new double[guess.length][];
            Arrays.setAll(plan, i -> new double[] {nominal[0] + 0.00039 * (i + 1), 0, 0, 0, 0});
            return new Planner.Proposal(Optional.of(plan), 1);
        });

        assertTrue(operation.last().fallback());
        assertEquals(-0.0022, operation.last().nominal().tip().x(), 0.0002);
    }

    @Test
    void doesNotMoveIfTheSolverNeverAnswersInTime() {
        var nanos = new AtomicLong();
        StartResult result = Controllers.start(PAPER, PROBLEM, START, () -> nanos.addAndGet(50_000_000));

        Operation operation = Operation.run(result, PROBLEM, START, World.QUIET, step -> true);

        assertTrue(operation.steps().allMatch(Step::fallback));
        assertEquals(START, operation.last().nominal());
        assertEquals(Progress.Status.STOPPED_SHORT, operation.last().progress().status());
    }

    @Test
    void stopsBeforeTheBoneIfTheTubeInItIsWiderThanTheThroat() {
        ControlProblem problem = ControlProblem.of(0.05, Models.of(Models.group(0.5), Models.group(1.4)));

        Step last = Operation.run(PAPER, problem, START, World.QUIET).last();

        assertTrue(last.nominal().tip().x() + last.tubeHigh().tip().x() < -0.05);
        String reason = last.progress().reason();
        assertTrue(
                reason.matches("cannot reach the goal: .* one screw length ahead of the tip by 0\\.\\d\\d mm"), reason);
    }

    @Test
    void aDepthMarginOverFourMillimetresIsNoArrival() {
        NoiseGroup usual = Models.group(0.5);
        var deep = new NoiseGroup(usual.disturbance(), Box.centred(0.0036, 0, 0, 0, 0), usual.proxy());

        Step last = Operation.run(PAPER, ControlProblem.of(0.05, Models.of(usual, deep)), START, World.QUIET)
                .last();

        assertEquals(
                "cannot reach the goal: the plan stops 4.4 mm short, because the depth limit needs that margin",
                last.progress().reason());
    }

    @Test
    void movesTheNominalStateAsideToMakeRoomForASteadyError() {
        NoiseGroup usual = Models.group(1);
        var offset = new Box(new double[] {0, 0.0015, 0, 0, 0}, usual.bias().halfWidth());
        var inside = new NoiseGroup(usual.disturbance(), offset, usual.proxy());
        ControlProblem problem = ControlProblem.of(0.05, Models.of(inside, inside));

        Operation operation = Operation.run(PAPER, problem, START, World.QUIET);

        assertTrue(operation.arrived(), operation.last()::toString);
        Step last = operation.last();
        assertTrue(last.nominal().tip().y() + 0.05 * last.nominal().phi() > 0.0005, last::toString);
    }

    @Test
    void holdsItsCallerToTheMeasurementsThatItCountsOn() {
        Controller controller = Operation.started(Controllers.start(
                PAPER + "-3.3hz", ControlProblem.of(0.05, Models.of(Models.group(0.5), Models.group(0.5))), START));

        assertThrows(IllegalStateException.class, () -> controller.step(START, true));
        controller.stepWithoutMeasurement(true);
        assertFalse(controller.measurementDue());
        controller.stepWithoutMeasurement(true);
        assertThrows(IllegalStateException.class, () -> controller.stepWithoutMeasurement(true));
        assertThrows(IllegalArgumentException.class, () -> controller.step(onAxisAt(Double.NaN), true));
        assertTrue(controller.measurementDue());
    }

    private static Operation run(Planner planner) {
        return Operation.run(
                TubeMpc.start(CONSTRAINTS, List.of(planner), START), PROBLEM, START, World.QUIET, t -> true);
    }
}
