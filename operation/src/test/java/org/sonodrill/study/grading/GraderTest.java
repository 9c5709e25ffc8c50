package org.sonodrill.study.grading;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.geometry.Vec3.ofMillimetres;

import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;

class GraderTest {
    private static final Case PLAN = Rod.plan();

    @ParameterizedTest
    @CsvSource({"-1, A", "-2.4, A", "-2.6, B", "-4.4, B", "-4.6, C", "-6.6, D", "-8.6, E", "-16, E", "-60, E"})
    void measuresTheBreachOfAParallelHole(double offsetMm, Grade grade) {
        Grades grades = straightTo(offsetMm, 39);

        assertEquals(grade, grades.grade());
        assertEquals(-offsetMm - 2.5, mm(grades.breachMetres()), offsetMm < -20 ? 0.5 : 0.03);
        assertEquals(-offsetMm, mm(grades.lateralErrorMetres()), 1e-9);
        assertEquals(-1, mm(grades.depthErrorMetres()), 1e-9);
        assertFalse(grades.breakthrough());
    }

    @Test
    void countsANeighbouringVertebraAsOutside() {
        assertEquals(3.5, mm(straightTo(6, 39).breachMetres()), 0.03);
    }

    @Test
    void aPerfectHoleHasThePlannedWallAndHalfAMillimetreToSpare() {
        Grades grades = straightTo(0, 39.999);

        assertEquals(-2.5, mm(grades.breachMetres()), 0.03);
        assertEquals(-0.5, mm(grades.tightBreachMetres()), 1e-3);
        assertEquals(1, grades.iou(), 1e-3);
    }

    @Test
    void theTightBreachLooksOnlyAtThePedicle() {
        // The hole leaves the plan by 1 mm in 20, so it is 1.6 mm off at the pedicle's end and 2 mm off at the tip.
        Vec3 tip = ofMillimetres(-2, 40, 0);

        Grades grades = Grader.grade(PLAN, Rod.feed(tip, tip));

        assertEquals(1.6 - 0.5, mm(grades.tightBreachMetres()), 0.03);
        assertEquals(-0.5, mm(grades.breachMetres()), 0.03);
        assertEquals(Math.atan(0.05), grades.angleErrorRadians(), 1e-9);
        assertEquals(0, mm(requireNonNull(grades.drilled()).entry().norm()), 1e-9);
    }

    @Test
    void aSwingOfTheShaftCountsEvenIfTheTipStaysPutAndTheDrillEndsWell() {
        List<TruePose> path = Rod.feed(ofMillimetres(0, 39, 0), Vec3.Y);
        // For one sample the shaft is 3 mm aside where grading starts, 8 mm past the entry.
        path.set(399, Rod.pose(3_990_000_000L, ofMillimetres(0, 38, 0), ofMillimetres(3, 30, 0)));

        Grades grades = Grader.grade(PLAN, path);

        assertEquals(Grade.B, grades.grade());
        assertEquals(0.5, mm(grades.breachMetres()), 0.03);
        assertEquals(0, grades.lateralErrorMetres(), 1e-12);
    }

    @Test
    void theRoundTipBreachesTheFarWall() {
        Grades grades = straightTo(0, 49.5);

        assertEquals(1, mm(grades.breachMetres()), 0.03);
        assertTrue(grades.breakthrough());
    }

    @Test
    void aBreakthroughIsRememberedAfterTheTipComesBack() {
        List<TruePose> path = Rod.feed(ofMillimetres(0, 40.2, 0), Vec3.Y);
        path.add(Rod.pose(4_010_000_000L, ofMillimetres(0, 39.8, 0), Vec3.Y));

        Grades grades = Grader.grade(PLAN, path);

        assertTrue(grades.breakthrough());
        assertEquals(-0.2, mm(grades.depthErrorMetres()), 1e-9);
    }

    @Test
    void aWithdrawnDrillIsGradedByTheHoleThatItLeft() {
        List<TruePose> path = Rod.feed(ofMillimetres(0, 20, 0), Vec3.Y);
        path.add(Rod.pose(9_000_000_000L, ofMillimetres(0, -30, 0), Vec3.Y));

        Grades grades = Grader.grade(PLAN, path);

        assertEquals(-20, mm(grades.depthErrorMetres()), 1e-9);
        assertEquals(0.5, grades.iou(), 1e-6);
    }

    @Test
    void aShallowHoleHasNoGrade() {
        Grades shallow = straightTo(0, 7.9);

        assertNull(shallow.grade());
        assertNull(shallow.breachMetres());
        assertEquals(7.9, mm(requireNonNull(shallow.drilled()).lengthMetres()), 1e-9);
        assertEquals(Grade.A, straightTo(0, 8.1).grade());
        assertNull(straightTo(0, 11.9).tightBreachMetres());
        assertNull(straightTo(0, -5).drilled());
    }

    @Test
    void parallelHolesOverlapByTheLensOfTheirCircles() {
        // Two unit circles whose centres are one radius apart share 2π/3 − √3/2.
        double lens = 2 * Math.PI / 3 - Math.sqrt(3) / 2;

        assertEquals(lens / (2 * Math.PI - lens), straightTo(-2, 40).iou(), 2e-3);
        assertEquals(0, straightTo(-4.1, 40).iou());
    }

    @Test
    void theOverlapOfCrossedHolesIsSteinmetzsSolid() {
        var first = new ScrewAxis(new Vec3(-5, 0, 0), new Vec3(5, 0, 0));
        Random random = new Random(1);
        for (int n = 0; n < 20; n++) {
            double angle = 0.6 + random.nextDouble();
            Vec3 half = new Vec3(Math.cos(angle), Math.sin(angle), 0).times(5);
            double shared = 16 / (3 * Math.sin(angle));

            double iou = Cylinders.intersectionOverUnion(first, new ScrewAxis(half.times(-1), half), 1);

            assertEquals(shared / (20 * Math.PI - shared), iou, 1e-3);
        }
    }

    private static Grades straightTo(double xMm, double yMm) {
        return Grader.grade(PLAN, Rod.feed(ofMillimetres(xMm, yMm, 0), Vec3.Y));
    }

    private static double mm(@Nullable Double metres) {
        return 1000 * requireNonNull(metres);
    }
}
