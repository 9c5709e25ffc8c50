package org.sonodrill.simulator.patient;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.DoubleSummaryStatistics;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Along x: air to 10 mm, muscle to 30, cortex to 40, then cancellous bone. */
class HoleTest {
    private static final Grid GRID = Grid.covering(new Vec3(0, -0.01, -0.01), new Vec3(0.08, 0.01, 0.01), 0.001);
    private static final double FEED_PER_TICK = 4e-6;

    private final Hole hole = new Hole(
            new Volume(GRID, n -> x(n) < 10 ? -1000 : x(n) < 30 ? 50 : x(n) < 40 ? 1200 : 150),
            new Volume(GRID, n -> x(n) < 30 ? 0 : 1),
            1);
    private double depth;

    @Test
    void thrustFollowsTheTissueAndStopsAtThirtyNewtons() {
        assertEquals(0, feedTo(0.009, 0).getMax());
        feedTo(0.012, 0);
        assertEquals(1.5, feedTo(0.028, 0).getAverage(), 0.3);
        feedTo(0.034, 0);
        DoubleSummaryStatistics cortex = feedTo(0.039, 0);
        assertTrue(cortex.getAverage() > 25 && cortex.getMax() <= 30, cortex.toString());
        feedTo(0.045, 0);
        assertEquals(6, feedTo(0.060, 0).getAverage(), 1);
    }

    @Test
    void boneHoldsTheDrillInTheHoleAsItWasCut() {
        feedTo(0.060, 0.002);

        assertEquals(0, loadAt(0.059, 0.002).force().norm(), 1e-9);
        assertEquals(10, loadAt(0.059, 0.001).force().y(), 0.5);
        assertEquals(-10, loadAt(0.059, 0.003).force().y(), 0.5);
    }

    @Test
    void softTissueDoesNotGuideIt() {
        feedTo(0.028, 0);

        assertEquals(0, loadAt(0.027, 0.001).force().norm());
    }

    private DoubleSummaryStatistics feedTo(double goal, double y) {
        var thrust = new DoubleSummaryStatistics();
        for (; depth < goal; depth += FEED_PER_TICK) {
            thrust.accept(0 - loadAt(depth, y).force().x());
        }
        return thrust;
    }

    private Load loadAt(double x, double y) {
        return hole.cut(new Pose<>(Rotation.IDENTITY, new Vec3(x, y, 0)), 0.001);
    }

    private static int x(int offset) {
        return offset % GRID.ni();
    }
}
