package org.sonodrill.estimator.control;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.estimator.control.Models.axes;
import static org.sonodrill.estimator.control.Operation.onAxisAt;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.control.Operation.World;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

class BaselinesTest {
    private static final DrillState START = onAxisAt(-0.1);
    private static final ControlProblem PROBLEM = ControlProblem.of(0.04, Models.calibratedOn(shallow(0), 20));

    /** The tip is measured 0.8 mm too shallow. Errors scatter evenly by ±0.1 mm, and disturbances by ±0.05 mm. */
    private static World shallow(long seed) {
        var random = new Random(seed);
        return new World(
                inBone -> even(axes(0.05, 0.02), random),
                inBone -> Models.plus(even(axes(0.1, 0.1), random), new double[] {-0.0008, 0, 0, 0, 0}));
    }

    private static double[] even(double[] halfWidth, Random random) {
        return Arrays.stream(halfWidth).map(h -> random.nextDouble(-h, h)).toArray();
    }

    @Test
    void everyControllerArrivesAndRepeatsItself() {
        for (String name : Controllers.names()) {
            Operation operation = Operation.run(name, PROBLEM, START, shallow(1));

            assertTrue(operation.arrived(), name);
            assertEquals(operation, Operation.run(name, PROBLEM, START, shallow(1)), name);
        }
    }

    @Test
    void onlyThoseThatAllowForASteadyErrorAvoidABreakthrough() {
        for (String name : List.of("robust-subgaussian", "robust-subgaussian-3.3hz", "robust")) {
            assertTrue(Operation.run(name, PROBLEM, START, shallow(2)).leastClearanceMetres() > 0, name);
        }
        for (String name : List.of("subgaussian", "gaussian", "position")) {
            assertTrue(Operation.run(name, PROBLEM, START, shallow(2)).leastClearanceMetres() < 0, name);
        }
    }

    @Test
    void eachKeepsTheDepthMarginOfItsOwnAssumptions() {
        double error = 0.1 / Math.sqrt(3);
        double both = Math.hypot(error, 0.05 / Math.sqrt(3));

        assertEquals(0.8 + 0.05 + 5.504 * error, marginMillimetres("robust-subgaussian"), 0.03);
        assertEquals(0.8 + 3 * 0.05 + 5.504 * error, marginMillimetres("robust-subgaussian-3.3hz"), 0.03);
        assertEquals(5.504 * both, marginMillimetres("subgaussian"), 0.015);
        assertEquals(4.818 * both, marginMillimetres("gaussian"), 0.015);
        assertEquals(0.8 + 0.05 + 0.1, marginMillimetres("robust"), 0.002);
    }

    @Test
    void positionControlFeedsStraightToTheGoalAtTheFeedLimits() {
        var start = new DrillState(new Vec3(-0.1, 0.003, 0), 0.02, 0);

        Operation operation = Operation.run("position", PROBLEM, start, World.QUIET);

        List<Step> steps = operation.steps().toList();
        for (Step step : steps.subList(0, steps.size() - 2)) {
            Vec3 next = step.target().tip();
            boolean nearsBone = step.nominal().tip().x() > -0.041;
            assertEquals(nearsBone ? 0.0004 : 0.001, step.nominalInput().tip().norm(), 1e-9);
            assertEquals(-0.03, next.y() / next.x(), 1e-9);
        }
        assertArrayEquals(new double[5], operation.last().target().toArray(), 0.0);
    }

    @Test
    void aBaselineAsksForCalibrationIfTheModelHasNoStatistics() {
        ControlProblem uncalibrated = ControlProblem.of(0.04, Models.typical());

        var refusal = assertThrows(BadInputException.class, () -> Controllers.start("gaussian", uncalibrated, START));

        assertTrue(refusal.getMessage().contains("calibrate"));
    }

    @Test
    void anUnknownNameListsTheKnownOnes() {
        var refusal = assertThrows(BadInputException.class, () -> Controllers.start("pid", PROBLEM, START));

        assertTrue(refusal.getMessage().contains("position, robust, robust-subgaussian"));
    }

    private static double marginMillimetres(String name) {
        return -1000
                * Operation.run(name, PROBLEM, START, World.QUIET)
                        .last()
                        .nominal()
                        .tip()
                        .x();
    }
}
