package org.sonodrill.estimator.corridor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.estimator.corridor.Channel.LENGTH_METRES;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

class SafeLinesTest {
    /** Tight towards +y, and wide elsewhere. */
    private static final CertifiedPlan PLAN =
            CertifiedPlan.of(Channel.withWaist(side -> side == 0 ? 1.8 : 4).build());

    private static final SafeLines LINES = PLAN.safeLines();

    @Test
    void whateverIsWantedTheTubeAboutTheChosenLineStaysInsideEveryWall() {
        var random = new SplittableRandom(1);
        for (int n = 0; n < 300; n++) {
            DrillState chosen = LINES.nearestTo(anyLine(random, n % 2 == 0 ? 0.002 : 0.5));

            assertTrue(PLAN.walls.tightest(chosen).spareMetres(chosen) >= 0, chosen.toString());
            assertTrue(SafeLines.distanceMetres(chosen, LineSearch.PLAN, LENGTH_METRES) < 0.0015);
        }
    }

    @Test
    void noOtherLineThatMayBeChosenIsNearer() {
        var random = new SplittableRandom(2);
        List<DrillState> others = new ArrayList<>();
        for (int n = 0; n < 300; n++) {
            others.add(LINES.nearestTo(anyLine(random, 0.002)));
        }
        for (int n = 0; n < 50; n++) {
            DrillState wanted = anyLine(random, 0.005);
            double chosen = lengthOf(wanted.minus(LINES.nearestTo(wanted)));

            assertTrue(others.stream().allMatch(other -> lengthOf(wanted.minus(other)) > chosen - 1e-5));
        }
    }

    @Test
    void aSafeLineIsLeftAlone() {
        var awayFromTheWall = new DrillState(Vec3.ofMillimetres(0, -0.8, 0.5), 0, 0);

        assertEquals(awayFromTheWall, LINES.nearestTo(awayFromTheWall));
    }

    @Test
    void underAJointBoundNoWallMayComeNearerThanTheTightestHasToSpare() {
        var joint = new SafeLines(PLAN.walls, PLAN.line, true, LENGTH_METRES);
        double spare = PLAN.walls.tightest(PLAN.line).spareMetres(PLAN.line);

        DrillState chosen = joint.nearestTo(new DrillState(Vec3.ofMillimetres(0, -0.8, 0), 0, 0));

        assertTrue(spare < 0.0005);
        assertEquals(-SafeLines.USABLE_SHARE * spare, chosen.tip().y(), 1e-6);
    }

    private static DrillState anyLine(SplittableRandom random, double metres) {
        double[] ends = random.doubles(4, -metres, metres).toArray();
        return new DrillState(
                new Vec3(0, ends[0], ends[1]),
                (ends[1] - ends[3]) / LENGTH_METRES,
                (ends[0] - ends[2]) / LENGTH_METRES);
    }

    private static double lengthOf(DrillState shift) {
        Vec3 atEntry = shift.tip().minus(new Vec3(0, shift.phi(), shift.theta()).times(LENGTH_METRES));
        return Math.hypot(shift.tip().norm(), atEntry.norm());
    }
}
