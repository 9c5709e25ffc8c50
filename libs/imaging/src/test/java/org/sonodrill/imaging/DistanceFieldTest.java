package org.sonodrill.imaging;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

class DistanceFieldTest {
    private static final double MM = 0.001;
    private static final Rotation TILT = Rotation.exp(new Vec3(0.3, -0.5, 0.2));
    /** Oblique, left-handed, and 2 mm thick in one direction. */
    private static final Grid GRID = new Grid(
            31,
            31,
            17,
            Vec3.ofMillimetres(40, -200, 90),
            TILT.apply(Vec3.X).times(MM),
            TILT.apply(Vec3.Y).times(0.8 * MM),
            TILT.apply(Vec3.Z).times(-2 * MM));

    private static final Vec3 CENTRE = GRID.pointAt(15, 15, 8);
    private static final Volume BALL = labelled(p -> p.distanceTo(CENTRE) < 8 * MM);

    private static Volume labelled(Predicate<Vec3> shape) {
        byte[] values = new byte[GRID.voxelCount()];
        for (int k = 0; k < GRID.nk(); k++) {
            for (int j = 0; j < GRID.nj(); j++) {
                for (int i = 0; i < GRID.ni(); i++) {
                    values[GRID.offset(i, j, k)] = (byte) (shape.test(GRID.pointAt(i, j, k)) ? 1 : 0);
                }
            }
        }
        return Volume.ofUnsignedBytes(GRID, values);
    }

    private static Vec3 direction(Random random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
    }

    @Test
    void measuresAFlatFaceExactlyOnAnObliqueGrid() {
        var field = DistanceField.around(labelled(p -> GRID.indexOf(p).z() < 8.5), 1, 8 * MM, 0.5 * MM);
        var random = new Random(1);
        for (int n = 0; n < 500; n++) {
            double height = random.nextDouble(-3, 3) * MM;
            Vec3 point = GRID.pointAt(random.nextDouble(10, 20), random.nextDouble(10, 20), 8.5 + height / (2 * MM));
            assertEquals(height, field.at(point), 0.03 * MM);
            assertEquals(0, field.gradientAt(point).angleTo(GRID.stepK()), 0.1);
        }
    }

    @Test
    void agreesWithABruteForceSearchOfTheIsoSurface() {
        var random = new Random(2);
        List<Vec3> surface = new ArrayList<>();
        for (int n = 0; n < 100_000; n++) {
            Vec3 ray = direction(random);
            double radius = 8 * MM;
            for (double step = 2 * MM; step > 0.001 * MM; step /= 2) {
                radius += BALL.interpolate(CENTRE.plus(ray.times(radius))) > 0.5 ? step : -step;
            }
            surface.add(CENTRE.plus(ray.times(radius)));
        }
        var field = DistanceField.around(BALL, 1, 6 * MM, 0.5 * MM);
        double squares = 0;
        int count = 200;
        for (int n = 0; n < count; n++) {
            Vec3 point = CENTRE.plus(direction(random).times(random.nextDouble(4, 12) * MM));
            double error = field.at(point) - distanceToBall(point, surface);
            assertEquals(0, error, 0.1 * MM);
            squares += error * error;
        }
        assertEquals(0, Math.sqrt(squares / count), 0.04 * MM);
    }

    private static double distanceToBall(Vec3 point, List<Vec3> surface) {
        double nearest = surface.stream().mapToDouble(point::distanceTo).min().orElseThrow();
        return BALL.interpolate(point) > 0.5 ? -nearest : nearest;
    }

    @Test
    void endsTheBoneWhereTheImageEnds() {
        var field = DistanceField.around(labelled(p -> true), 1, 3 * MM, MM);

        assertEquals(0, field.at(GRID.pointAt(15, 15, -0.5)), 0.03 * MM);
        assertEquals(2 * MM, field.at(GRID.pointAt(32.5, 15, 8)), 0.05 * MM);
    }

    @Test
    void keepsGrowingBeyondItsGridWithAGradientToMatch() {
        var field = DistanceField.around(BALL, 1, MM, MM);
        var random = new Random(3);
        for (int n = 0; n < 200; n++) {
            Vec3 point = CENTRE.plus(direction(random).times(random.nextDouble(0, 100) * MM));
            Vec3 step = direction(random).times(1e-9);
            assertTrue(field.at(point) > point.distanceTo(CENTRE) - 9 * MM);
            assertEquals(field.gradientAt(point).dot(step), field.at(point.plus(step)) - field.at(point), 1e-12);
        }
    }

    @Test
    void findsNoBoneInABoxFarFromTheImage() {
        var field = DistanceField.of(BALL, label -> label == 1, Vec3.X, new Vec3(1.01, 0.01, 0.01), MM);

        assertTrue(field.at(new Vec3(1.005, 0.005, 0.005)) > 10 * MM);
        assertThrows(IllegalArgumentException.class, () -> DistanceField.around(BALL, 2, MM, MM));
    }
}
