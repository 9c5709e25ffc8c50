package org.sonodrill.evaluation.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.evaluation.run.DemoCase.PLAN;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.operation.setup.CaseCorridor;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.v1.Corridor;
import org.sonodrill.v1.CorridorSection;

@Tag("slow")
class CorridorsTest {
    private static final Corridor CORRIDOR = CaseCorridor.of(PLAN);

    @Test
    void aShaftThatTouchesACorridorsWallEarnsItsGrade() {
        var random = new SplittableRandom(3);
        for (int n = 0; n < 12; n++) {
            boolean gradeA = n % 2 == 0;
            var away = new DrillState(
                    new Vec3(0, random.nextGaussian(), random.nextGaussian()),
                    10 * random.nextGaussian(),
                    10 * random.nextGaussian());
            double scale = furthestWithin(away, gradeA);
            var shaft = new DrillState(away.tip().times(scale), away.theta() * scale, away.phi() * scale);

            double breach = breachOf(shaft) - (gradeA ? 0 : 0.002);

            assertTrue(breach <= 0, n + ": " + breach);
        }
    }

    @Test
    void theNearestWallIsThePlansClearanceLessAGuard() {
        double nearest = CORRIDOR.getSectionsList().stream()
                .flatMap(section -> section.getGradeAOffsetsMList().stream())
                .min(Double::compare)
                .orElseThrow();

        assertEquals(PLAN.clearanceMetres() - 0.0001, nearest, 0.0001);
    }

    @Test
    void knowsWhichWayTheMidlineAndTheFrontLie() {
        // The demo drills a left pedicle, and +y is the patient's left.
        assertFalse(CORRIDOR.getYIsMedial());
        assertEquals(PLAN.screw().direction().y(), CORRIDOR.getAnterior().getX(), 1e-9);
    }

    private static double furthestWithin(DrillState away, boolean gradeA) {
        double scale = Double.POSITIVE_INFINITY;
        for (CorridorSection section : CORRIDOR.getSectionsList()) {
            for (int side = 0; side < Gauge.SIDES; side++) {
                double towards = Gauge.towards(side, away, section.getXM());
                if (towards > 0) {
                    scale = Math.min(
                            scale,
                            (gradeA ? section.getGradeAOffsetsM(side) : section.getGradeBOffsetsM(side)) / towards);
                }
            }
        }
        return scale;
    }

    private static double breachOf(DrillState shaft) {
        var screwFromDrill =
                new Pose<Frame.Screw, Frame.Drill>(Rotation.between(Vec3.X, shaft.direction()), shaft.tip());
        return Grader.grade(
                        PLAN,
                        List.of(new TruePose(0, PLAN.screw().patientFromScrew().times(screwFromDrill))))
                .breachMetres();
    }
}
