package org.sonodrill.simulator.patient;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.world.SteadyErrors;

/** Four balls of 12 mm radius, 32 mm apart along z, labelled 23 to 20 from below. The target, 22, is at the origin. */
class AnatomyTest {
    private static final double RADIUS = 0.012;
    private static final double PITCH = 0.032;
    private static final Grid GRID = Grid.covering(new Vec3(-0.02, -0.02, -0.05), new Vec3(0.02, 0.02, 0.082), 0.0008);
    private static final Volume LABELS = sampled(point -> labelAt(point));
    private static final Volume CT = sampled(point -> labelAt(point) > 0 ? 640 : 40);
    private static final ScannedSpine SPINE = ScannedSpine.of(LABELS, 22, new Vec3(0, 0, 0.02));

    @Test
    void theImagedTheCutAndTheGradedSurfaceAllLieWhereTheDrawsPutThem() {
        var errors = new SteadyErrors(ErrorBudget.REALISTIC, 3);
        var anatomy = new DrawnAnatomy(CT, SPINE, errors);
        Volume imaged = anatomy.target().orElseThrow();
        Volume graded = anatomy.gradedLabels();
        var random = new SplittableRandom(1);
        int rays = 200;
        double[] squares = new double[5];
        for (int n = 0; n < rays; n++) {
            Vec3 out = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
            double labelled = reach(Vec3.ZERO, out, point -> LABELS.interpolate(point) > 11);
            double growth = errors.swellingMetres() + errors.surfaceMetres(22).at(out.times(RADIUS));
            squares[0] += growth * growth;
            int way = 1;
            for (Predicate<Vec3> inside : List.<Predicate<Vec3>>of(
                    anatomy::isVertebra,
                    point -> imaged.interpolate(point) > 0.5,
                    point -> graded.interpolate(point) > 11,
                    point -> anatomy.exactHounsfieldAt(point) > 340)) {
                squares[way++] += Math.pow(reach(Vec3.ZERO, out, inside) - labelled - growth, 2);
            }
        }
        assertTrue(Math.sqrt(squares[0] / rays) > 0.0003);
        for (int way = 1; way < squares.length; way++) {
            assertEquals(0, Math.sqrt(squares[way] / rays), 0.0001, "way " + way);
        }
    }

    @Test
    void eachVertebraMovesByTheJointsBetweenItAndTheTargetAndTakesItsCtAlong() {
        var errors =
                new SteadyErrors(ErrorBudget.REALISTIC.only(Source.LYING_PRONE).scaled(2), 4);
        var anatomy = new DrawnAnatomy(CT, SPINE, errors);
        Pose<Patient, Patient> below = errors.jointBelow(22).about(Vec3.Z.times(-PITCH / 2));
        Pose<Patient, Patient> above = errors.jointBelow(21).about(Vec3.Z.times(PITCH / 2));
        Pose<Patient, Patient> next = errors.jointBelow(20).about(Vec3.Z.times(1.5 * PITCH));

        assertSame(LABELS, anatomy.gradedLabels());
        assertBallAt(Vec3.ZERO, anatomy.target().orElseThrow(), anatomy);
        assertBallAt(below.inverse().apply(Vec3.Z.times(-PITCH)), anatomy.vertebrae(), anatomy);
        assertBallAt(above.apply(Vec3.Z.times(PITCH)), anatomy.vertebrae(), anatomy);
        Vec3 top = above.times(next).apply(Vec3.Z.times(2 * PITCH));
        assertTrue(top.distanceTo(Vec3.Z.times(2 * PITCH)) > 0.002);
        assertBallAt(top, anatomy.vertebrae(), anatomy);
    }

    @Test
    void givenLabelsTakeThePlaceOfTheBoneInTheCt() {
        Volume shifted = sampled(point -> labelAt(point.minus(Vec3.X.times(0.004))));
        var anatomy = new LabelledAnatomy(CT, LABELS, shifted, 0);
        Vec3 left = Vec3.X.times(-0.010);
        Vec3 gained = Vec3.X.times(0.015);

        assertFalse(anatomy.isVertebra(left));
        assertEquals(40, anatomy.hounsfieldAt(left));
        assertTrue(anatomy.isVertebra(gained) && anatomy.exactHounsfieldAt(gained) > 300);
        assertEquals(640, anatomy.exactHounsfieldAt(Vec3.ZERO));
        assertSame(shifted, anatomy.gradedLabels());
    }

    private static void assertBallAt(Vec3 centre, Volume shares, Anatomy anatomy) {
        for (Vec3 axis : new Vec3[] {Vec3.X, Vec3.Y}) {
            assertEquals(0, offCentre(centre, axis, point -> shares.interpolate(point) > 0.5), 0.0001);
            assertEquals(0, offCentre(centre, axis, point -> anatomy.hounsfieldAt(point) > 340), 0.0002);
        }
    }

    private static double offCentre(Vec3 centre, Vec3 axis, Predicate<Vec3> inside) {
        return (reach(centre, axis, inside) - reach(centre, axis.times(-1), inside)) / 2;
    }

    private static double reach(Vec3 from, Vec3 direction, Predicate<Vec3> inside) {
        double metres = 0.009;
        while (metres < 0.016 && inside.test(from.plus(direction.times(metres)))) {
            metres += 0.00001;
        }
        return metres;
    }

    private static int labelAt(Vec3 point) {
        long ball = Math.round(point.z() / PITCH);
        return point.distanceTo(Vec3.Z.times((double) ball * PITCH)) < RADIUS + 1e-5 && ball >= -1 && ball <= 2
                ? 22 - (int) ball
                : 0;
    }

    private static Volume sampled(ToDoubleFunction<Vec3> value) {
        float[] values = new float[GRID.voxelCount()];
        for (int k = 0; k < GRID.nk(); k++) {
            for (int j = 0; j < GRID.nj(); j++) {
                for (int i = 0; i < GRID.ni(); i++) {
                    values[GRID.offset(i, j, k)] = (float) value.applyAsDouble(GRID.pointAt(i, j, k));
                }
            }
        }
        return Volume.of(GRID, values);
    }
}
