package org.sonodrill.simulator.world;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.util.DoubleSummaryStatistics;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.imaging.Grid;

/** The realistic world's draws have the sizes that docs/world.md states. */
class SteadyErrorsTest {
    private static final int SEEDS = 3000;
    private static final Vec3 PLACE = new Vec3(0.3, -0.2, 1.1);

    @Test
    void labels() {
        assertRms(0.4, errors -> 1000 * errors.surfaceMetres(21).at(PLACE));
        assertRms(0.2, errors -> 1000 * errors.swellingMetres());
        double covariance = over(errors -> {
                    SmoothField field = errors.surfaceMetres(21);
                    return field.at(PLACE) * field.at(PLACE.plus(Vec3.ofMillimetres(2, 4, 4)));
                })
                .average()
                .orElseThrow();
        assertEquals(Math.exp(-0.5), covariance / (0.0004 * 0.0004), 0.06);
    }

    @Test
    void aSampledFieldIsTheField() {
        SmoothField field = new SteadyErrors(ErrorBudget.REALISTIC, 1).surfaceMetres(21);
        Grid grid = Grid.covering(PLACE, PLACE.plus(new Vec3(0.03, 0.02, 0.01)), 0.0015);

        assertEquals(field.at(grid.pointAt(17, 9, 4)), field.sampledOn(grid).at(17, 9, 4), 1e-8);
    }

    @Test
    void joints() {
        assertRms(
                2, errors -> Math.toDegrees(errors.jointBelow(21).turnRadians().x()));
        assertRms(
                1, errors -> Math.toDegrees(errors.jointBelow(21).turnRadians().y()));
        assertRms(
                1, errors -> Math.toDegrees(errors.jointBelow(21).turnRadians().z()));
        assertRms(0.5, errors -> 1000 * errors.jointBelow(21).shiftMetres().y());
        assertRms(
                2 * Math.sqrt(2),
                errors -> Math.toDegrees(errors.jointBelow(21).turnRadians().x()
                        - errors.jointBelow(22).turnRadians().x()));
    }

    @Test
    void calibrationsAndBases() {
        assertRms(0.7, errors -> 1000 * errors.probe().tool().shiftMetres().norm());
        assertRms(
                0.5,
                errors -> Math.toDegrees(errors.probe().tool().turnRadians().norm()));
        assertRms(0.3, errors -> 1000 * errors.drill().tool().shiftMetres().norm());
        assertRms(
                0.2,
                errors -> Math.toDegrees(errors.drill().tool().turnRadians().norm()));
        assertRms(1, errors -> 1000 * errors.drill().base().shiftMetres().norm());
        assertRms(
                0.2,
                errors -> Math.toDegrees(errors.probe().base().turnRadians().norm()));
    }

    @Test
    void trackerAndTime() {
        assertRms(
                0.15,
                errors -> 1000
                        * Math.sqrt(errors.trackerBiasMetres().stream()
                                .mapToDouble(axis -> Math.pow(axis.at(PLACE), 2))
                                .sum()));
        assertRms(10, errors -> (double) errors.scannerLateMillis());
    }

    @Test
    void arms() {
        assertSpans(
                0.5, 0.5, errors -> errors.drill().arm().frictionNewtonMetres().get(3));
        assertSpans(
                0.25,
                0.25,
                errors -> errors.drill().arm().frictionNewtonMetres().get(4));
        assertRms(0.03, errors -> errors.drill().arm().massFactors().get(7) - 1);
        assertSpans(
                -0.5,
                0.5,
                errors -> errors.drill().arm().torqueBiasNewtonMetres().get(2));
    }

    @Test
    void tissueAndAcoustics() {
        assertSpans(0, 5, errors -> 1000 * errors.indentationMetres());
        assertSpans(0.8, 1.2, SteadyErrors::beamFactor);
        assertSpans(1, 3, errors -> 1000 * errors.skinMetres());
        assertSpans(-20, 20, SteadyErrors::fatBorderErrorHounsfield);
    }

    @Test
    void aSeedGivesASourceTheSameErrorAloneAndTwiceTheErrorInADoubledWorld() {
        Offset usual = new SteadyErrors(ErrorBudget.REALISTIC, 5).probe().tool();

        assertEquals(
                usual,
                new SteadyErrors(ErrorBudget.REALISTIC.only(Source.PROBE_CALIBRATION), 5)
                        .probe()
                        .tool());
        assertEquals(
                usual.shiftMetres().times(2),
                new SteadyErrors(ErrorBudget.REALISTIC.scaled(2), 5)
                        .probe()
                        .tool()
                        .shiftMetres());
        assertNotEquals(
                usual, new SteadyErrors(ErrorBudget.REALISTIC, 6).probe().tool());
    }

    private static void assertRms(double expected, ToDoubleFunction<SteadyErrors> error) {
        double rms = Math.sqrt(over(error).map(value -> value * value).average().orElseThrow());
        assertEquals(expected, rms, 0.05 * expected);
    }

    private static void assertSpans(double low, double high, ToDoubleFunction<SteadyErrors> error) {
        DoubleSummaryStatistics values = over(error).summaryStatistics();
        assertEquals(low, values.getMin(), 0.005 * (high - low));
        assertEquals(high, values.getMax(), 0.005 * (high - low));
        assertEquals((low + high) / 2, values.getAverage(), 0.02 * (high - low));
    }

    private static DoubleStream over(ToDoubleFunction<SteadyErrors> error) {
        return LongStream.range(0, SEEDS)
                .mapToObj(seed -> new SteadyErrors(ErrorBudget.REALISTIC, seed))
                .mapToDouble(error);
    }
}
