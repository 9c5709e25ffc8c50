package org.sonodrill.simulator.patient;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** The vertebra and the bit of the realistic world, under load. */
class GivingWayTest {
    private static final ErrorBudget WORLD = ErrorBudget.REALISTIC;
    private static final Grid GRID = Grid.covering(new Vec3(-0.01, -0.01, -0.005), new Vec3(0.03, 0.01, 0.005), 0.0004);

    @Test
    void theVertebraSinksAndTurnsAwayFromTheDrillAndComesBack() {
        Vec3 centroid = new Vec3(0.1, 0.2, 0.3);
        var vertebra =
                new LoadedVertebra(centroid, WORLD.get(Size.SINK_PER_NEWTON), WORLD.get(Size.TURN_PER_NEWTON_METRE));
        Vec3 tip = centroid.plus(Vec3.X.times(0.05));

        repeat(() -> vertebra.bear(new Load(Vec3.Y.times(-20), Vec3.ZERO), tip, 0.001));

        assertEquals(0.001, vertebra.restingFromSpine().origin().y(), 1e-6);
        assertEquals(
                0.2, Math.toDegrees(vertebra.spineFromTarget().rotation().log().z()), 1e-4);
        assertEquals(0, vertebra.spineFromTarget().apply(centroid).distanceTo(centroid), 1e-12);
        repeat(() -> vertebra.bear(Load.NONE, tip, 0.001));
        assertEquals(0, vertebra.restingFromSpine().origin().norm(), 1e-6);
    }

    @Test
    void theBitBendsAsASteppedSteelBeamWould() {
        // 200 mm from the chuck, of which all but the last 60 are in a sleeve of 8 mm with a bore of 4.2 mm.
        double bare = 200e9 * Math.PI * Math.pow(0.004, 4) / 64;
        double sleeved = bare + 200e9 * Math.PI * (Math.pow(0.008, 4) - Math.pow(0.0042, 4)) / 64;
        double deflection = (Math.pow(0.2, 3) - Math.pow(0.06, 3)) / (3 * sleeved) + Math.pow(0.06, 3) / (3 * bare);
        double slope = (0.2 * 0.2 - 0.06 * 0.06) / (2 * sleeved) + 0.06 * 0.06 / (2 * bare);
        var bit = new Bit(WORLD.get(Size.BEND_PER_NEWTON));

        repeat(() -> bit.bear(new Load(new Vec3(-30, 1, 0), Vec3.ZERO), 0.001));

        assertEquals(0, bit.straightFromBent().origin().x());
        assertEquals(deflection, bit.straightFromBent().origin().y(), 0.1 * deflection);
        assertEquals(slope, bit.straightFromBent().rotate(Vec3.X).y(), 0.1 * slope);
    }

    @Test
    void aSlopePushesTheBitDownhillUntilItIsSeatedAndTheWallKeepsPartOfThat() {
        double[] steep = tipAside(45, 1);

        // A thrust of 19 N pushes by 10 N, once the tip is well inside.
        assertEquals(0.001, Arrays.stream(steep).max().orElseThrow(), 0.0003);
        assertTrue(steep[steep.length - 1] > 0.00015);
        assertTrue(Arrays.stream(tipAside(30, 1)).allMatch(y -> y < 0.0007));
        assertTrue(Arrays.stream(tipAside(10, 1)).allMatch(y -> y < 0.0004));
        assertTrue(Arrays.stream(tipAside(45, 0)).allMatch(y -> y < 0.0004));
    }

    @Test
    void thePushIsTheThrustTimesTheTangentOfTheSlopeBeyondFriction() {
        Slope slope = Slope.at(Vec3.ZERO, Vec3.X, point -> point.x() > point.y(), WORLD.get(Size.SKID), 0.002);

        assertEquals((1 - 0.3) / (1 + 0.3), slope.pushAt(Vec3.ZERO).y(), 0.01);
        assertTrue(!slope.isSeated(Vec3.X.times(0.0013)) && slope.isSeated(Vec3.X.times(0.0015)));
        assertEquals(Vec3.ZERO, slope.pushAt(Vec3.X.times(0.0035)));
    }

    /** Feeds a rigidly held drill 12 mm into bone whose surface falls away towards +y, and returns each y of the tip. */
    private static double[] tipAside(double slopeDegrees, double skid) {
        double fall = Math.tan(Math.toRadians(slopeDegrees));
        var labels = new Volume(GRID, n -> {
            int row = n / GRID.ni();
            Vec3 point = GRID.pointAt(n % GRID.ni(), row % GRID.nj(), 0);
            return point.x() > fall * point.y() + 1e-6 ? 1 : 0;
        });
        var hole = new Hole(new LabelledAnatomy(new Volume(GRID, n -> 40 + 560 * labels.at(n)), labels), skid, 1);
        var bit = new Bit(WORLD.get(Size.BEND_PER_NEWTON));
        double[] aside = new double[3500];
        for (int ms = 0; ms < aside.length; ms++) {
            var straight = new Pose<Patient, Drill>(Rotation.IDENTITY, Vec3.X.times(4e-6 * ms - 0.002));
            bit.bear(hole.cut(straight.times(bit.straightFromBent()), 0.001), 0.001);
            aside[ms] = bit.straightFromBent().origin().y();
        }
        return aside;
    }

    private static void repeat(Runnable millisecond) {
        for (int n = 0; n < 500; n++) {
            millisecond.run();
        }
    }
}
