package org.sonodrill.estimator.control;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.estimator.control.Controllers.PAPER;
import static org.sonodrill.estimator.control.Models.EXACT;
import static org.sonodrill.estimator.control.Models.axes;
import static org.sonodrill.estimator.control.Operation.onAxisAt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.control.Operation.Moment;
import org.sonodrill.estimator.control.Operation.World;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/** The paper's Theorem 1, on seeded random problems. */
class TheoremTest {
    @Test
    void thePreviousPlanStaysFeasibleThroughHoldsAndSolverFailures() {
        for (int seed = 0; seed < 25; seed++) {
            var random = new Random(seed);
            ControlProblem problem = boundedProblem(random);
            var constraints = new Constraints(problem, Assumptions.robustSubGaussian(problem));
            var check = new PlanCheck(constraints);
            List<Planner> planners = new ArrayList<>();
            planners.add((step, nominal, zone, estimate, guess) -> {
                assertEquals(Optional.empty(), check.ofPlan(nominal, zone, step, guess));
                return new Planner.Proposal(Optional.empty(), 0);
            });
            for (Planner planner : QuadraticPlanner.quickThenFull(constraints, () -> 0)) {
                planners.add((step, nominal, zone, estimate, guess) -> step % 17 < 4
                        ? new Planner.Proposal(Optional.empty(), 0)
                        : planner.propose(step, nominal, zone, estimate, guess));
            }
            DrillState start = crookedStart(problem, random);

            Operation operation = Operation.run(
                    TubeMpc.start(constraints, planners, start),
                    problem,
                    start,
                    World.atTheCorners(problem.noise(), random),
                    step -> random.nextInt(5) > 0);

            assertTrue(operation.arrived(), "seed " + seed + ": " + operation.last());
        }
    }

    @Test
    void boundedNoiseNeverLeavesTheTubeOrBreaksAConstraint() {
        for (int seed = 100; seed < 140; seed++) {
            var random = new Random(seed);
            ControlProblem problem = boundedProblem(random);

            Operation operation = Operation.run(
                    PAPER, problem, crookedStart(problem, random), World.atTheCorners(problem.noise(), random));

            assertTrue(operation.arrived(), "seed " + seed + ": " + operation.last());
            assertTrue(operation.moments().stream().allMatch(Moment::inTube), "seed " + seed);
            assertTrue(operation.leastClearanceMetres() >= 0, "seed " + seed);
            operation.steps().map(step -> step.input().toArray()).forEach(u -> {
                assertTrue(IntStream.range(0, 5).allMatch(axis -> Math.abs(u[axis]) <= Gains.inputBound(axis)));
            });
        }
    }

    @Test
    void theWorstDisturbanceReachesTheTubeAndAllButTouchesTheGoalsPlane() {
        for (int stepsPerMeasurement : new int[] {1, 3}) {
            var group = new NoiseGroup(Box.centred(axes(0.2, 0.05)), Box.centred(axes(0.6, 0.4)), EXACT);
            ControlProblem problem = ControlProblem.of(0.04, new NoiseModel(group, group, EXACT, "a test"))
                    .withStepsPerMeasurement(stepsPerMeasurement);
            var worst = new World(inBone -> axes(0.2, 0.05), inBone -> axes(-0.6, -0.4));

            Operation operation = Operation.run(PAPER, problem, onAxisAt(-0.06), worst);

            for (int axis = 0; axis < 5; axis++) {
                int a = axis;
                double nearest = operation.moments().stream()
                        .mapToDouble(m -> m.beyondTube(a))
                        .max()
                        .orElseThrow();
                assertEquals(0, nearest, 1e-11);
            }
            assertTrue(operation.leastClearanceMetres() >= 0);
            if (stepsPerMeasurement == 1) {
                assertEquals(0, operation.leastClearanceMetres(), 1e-6);
            }
        }
    }

    @Test
    void aTubeThatFillsNearlyAllOfTheThroatStillGetsThroughIt() {
        // The corner of the tube at p + l is √2·(0.2 + 1.66 mm + 50 mm·1.05°) = 3.93 mm from the axis.
        var fits = new NoiseGroup(Box.centred(axes(0.2, 0.05)), Box.centred(axes(1.66, 1)), EXACT);
        var worst = new World(inBone -> axes(0.2, 0.05), inBone -> axes(-1.66, -1));

        Operation operation = Operation.run(PAPER, exactStart(fits), onAxisAt(-0.11), worst);

        assertTrue(operation.arrived(), operation.last()::toString);
        DrillState end = operation.moments().get(operation.moments().size() - 1).truth();
        double clearance = operation.clearance(end.tip().plus(end.direction().times(0.05)));
        assertTrue(clearance > 0 && clearance < 0.0001, "clearance " + clearance);
        var tooWide = new NoiseGroup(fits.disturbance(), Box.centred(axes(1.75, 1)), EXACT);
        assertEquals(
                Progress.Status.STOPPED_SHORT,
                Operation.run(PAPER, exactStart(tooWide), onAxisAt(-0.11), worst)
                        .last()
                        .progress()
                        .status());
    }

    @Test
    void containsSkewedBimodalAndBoundedNoiseAtEveryStep() {
        var random = new Random(1);
        List<DoubleSupplier> shapes = List.of(
                () -> spike(random),
                () -> (random.nextBoolean() ? 0.4 : -0.4) + 0.1 * random.nextGaussian(),
                () -> random.nextDouble(-0.7, 0.7));
        for (DoubleSupplier shape : shapes) {
            assertTrue(leastContainment(Assumptions::robustSubGaussian, world(shape, random)) >= 0.99);
        }
    }

    /** Also shows that the test above can fail. */
    @Test
    void theGaussianBaselineLosesSkewedNoise() {
        var random = new Random(2);

        assertTrue(leastContainment(Assumptions::gaussian, world(() -> spike(random), random)) < 0.95);
    }

    @Test
    void aStartExactlyOnTheAxisSolvesAndStaysOnIt() {
        Operation operation =
                Operation.run(PAPER, ControlProblem.of(0.05, Models.typical()), onAxisAt(-0.16), World.QUIET);

        assertTrue(operation.arrived());
        assertTrue(operation
                .steps()
                .noneMatch(step -> step.fallback() || step.nominal().lateralMetres() > 1e-9));
    }

    @Test
    void anInfeasibleStartNamesTheConstraintTheStepAndTheShortfall() {
        var group = new NoiseGroup(Box.centred(new double[5]), Box.centred(0.001, 0, 0, 0, 0), EXACT);
        var shaky = new NoiseGroup(Box.centred(0, 0.006, 0, 0, 0), Box.centred(new double[5]), EXACT);

        assertEquals(
                new StartResult.Infeasible(
                        "the start is not safe: at step 2 the tube exceeds the depth limit by 0.74 mm"),
                Controllers.start(PAPER, exactStart(group), onAxisAt(-0.00025)));
        assertEquals(
                new StartResult.Infeasible(
                        "the start is not safe: at step 1 the tube exceeds the input bound on y by 0.93 mm"),
                Controllers.start(PAPER, exactStart(shaky), onAxisAt(-0.2)));
        StartResult tilted = Controllers.start(PAPER, exactStart(group), new DrillState(Vec3.X.times(-0.06), 0.1, 0));
        assertTrue(tilted.toString().matches(".*step 0 .* ahead of the tip by \\d\\.\\d\\d mm."), tilted::toString);
    }

    private static ControlProblem exactStart(NoiseGroup group) {
        return ControlProblem.of(0.05, new NoiseModel(group, group, EXACT, "a test"));
    }

    /** Has two different groups of off-centre boxes, and no random part, so that the tube must never be left. */
    private static ControlProblem boundedProblem(Random random) {
        var model = new NoiseModel(boundedGroup(random), boundedGroup(random), EXACT, "a test");
        int stepsPerMeasurement = random.nextInt(4) == 0 ? 3 : 1;
        return new ControlProblem(
                random.nextDouble(0.03, 0.055),
                model,
                0.01,
                Limits.DEFAULT,
                0.1,
                random.nextInt(2, 11),
                stepsPerMeasurement);
    }

    private static NoiseGroup boundedGroup(Random random) {
        return new NoiseGroup(box(axes(0.15, 0.05), random), box(axes(0.7, 0.5), random), EXACT);
    }

    private static Box box(double[] size, Random random) {
        return new Box(
                Arrays.stream(size).map(s -> s * random.nextDouble(-0.5, 0.5)).toArray(),
                Arrays.stream(size).map(s -> s * random.nextDouble()).toArray());
    }

    private static DrillState crookedStart(ControlProblem problem, Random random) {
        double[] x =
                Arrays.stream(axes(3, 3)).map(s -> s * random.nextDouble(-1, 1)).toArray();
        x[0] = -2 * problem.screwLengthMetres() - 0.045;
        return DrillState.of(x);
    }

    /** Has a mean of zero, and in one step of fifty lies seven standard deviations out. */
    private static double spike(Random random) {
        return random.nextInt(50) == 0 ? 0.98 : -0.02;
    }

    /** Errors of a shape, in units of 0.4 mm and 0.2°, about a steady offset. */
    private static World world(DoubleSupplier shape, Random random) {
        return new World(
                inBone -> Arrays.stream(axes(0.02, 0.01))
                        .map(s -> s * random.nextDouble(-1, 1))
                        .toArray(),
                inBone -> Arrays.stream(axes(0.4, 0.2))
                        .map(s -> s * (0.1 + shape.getAsDouble()))
                        .toArray());
    }

    /** Calibrates, then returns the least share of fresh runs that are in the tube at one step. */
    private static double leastContainment(Function<ControlProblem, Assumptions> assume, World world) {
        int runs = 100;
        ControlProblem problem = ControlProblem.of(0.02, Models.calibratedOn(world, 10));
        var constraints = new Constraints(problem, assume.apply(problem));
        DrillState start = onAxisAt(-0.035);
        int[] escapes = new int[1200];
        for (int run = 0; run < runs; run++) {
            StartResult result =
                    TubeMpc.start(constraints, QuadraticPlanner.quickThenFull(constraints, () -> 0), start);
            Operation operation = Operation.run(result, problem, start, world, step -> true);
            assertTrue(operation.arrived());
            for (int t = 0; t < operation.moments().size(); t++) {
                escapes[t] += operation.moments().get(t).inTube() ? 0 : 1;
            }
        }
        return 1 - Arrays.stream(escapes).max().orElseThrow() / (double) runs;
    }
}
