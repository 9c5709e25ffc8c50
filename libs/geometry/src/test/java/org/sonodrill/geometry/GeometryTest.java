package org.sonodrill.geometry;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Random;
import org.junit.jupiter.api.Test;

class GeometryTest {
    private final Random random = new Random(1);

    @Test
    void aQuarterTurnAboutZTakesXToY() {
        assertEquals(0, Rotation.exp(Vec3.Z.times(Math.PI / 2)).apply(Vec3.X).distanceTo(Vec3.Y), 1e-15);
    }

    @Test
    void aRotationSurvivesItsVectorAndItsMatrixAtEveryAngle() {
        for (double angle : new double[] {0, 1e-12, 1e-4, 1, 3, Math.PI}) {
            for (int n = 0; n < 50; n++) {
                Rotation r = Rotation.exp(anyVector().unit().times(angle));
                assertEquals(0, r.angleTo(Rotation.exp(r.log())), 1e-12);
                assertEquals(0, r.angleTo(Rotation.ofAxes(r.apply(Vec3.X), r.apply(Vec3.Y), r.apply(Vec3.Z))), 1e-12);
            }
        }
    }

    @Test
    void aMirrorAScaleAndANanAreNotRotations() {
        assertThrows(IllegalArgumentException.class, () -> Rotation.ofAxes(Vec3.X.times(-1), Vec3.Y, Vec3.Z));
        assertThrows(IllegalArgumentException.class, () -> Rotation.ofAxes(Vec3.X.times(1.01), Vec3.Y, Vec3.Z));
        assertThrows(IllegalArgumentException.class, () -> new Rotation(Double.NaN, 0, 0, 0));
    }

    @Test
    void theTurnBetweenOppositeDirectionsExists() {
        Vec3 v = anyVector().unit();
        assertEquals(0, Rotation.between(v, v.times(-1)).apply(v).plus(v).norm(), 1e-12);
    }

    @Test
    void posesComposeLikeTheMapsThatTheyAre() {
        for (int n = 0; n < 100; n++) {
            var a = new Pose<Frame.Tracker, Frame.Marker>(Rotation.exp(anyVector()), anyVector());
            var b = new Pose<Frame.Marker, Frame.Drill>(Rotation.exp(anyVector()), anyVector());
            Vec3 p = anyVector();
            assertEquals(0, a.times(b).apply(p).distanceTo(a.apply(b.apply(p))), 1e-12);
            assertEquals(0, a.inverse().apply(a.apply(p)).distanceTo(p), 1e-12);
        }
    }

    @Test
    void theEntryLiesOneScrewLengthDownTheScrewFramesXAxis() {
        var screw = new ScrewAxis(anyVector(), anyVector());
        Vec3 entry = screw.patientFromScrew().inverse().apply(screw.entry());
        assertEquals(0, entry.distanceTo(new Vec3(-screw.lengthMetres(), 0, 0)), 1e-12);
    }

    @Test
    void theStateKeepsTheDrillsDirectionAndIgnoresItsRoll() {
        var tilted = new DrillState(anyVector(), 0.2, -0.3);
        Rotation rolled = Rotation.between(Vec3.X, tilted.direction()).times(Rotation.exp(Vec3.X));
        DrillState read = DrillState.of(new Pose<>(rolled, tilted.tip()));
        assertEquals(0.2, read.theta(), 1e-12);
        assertEquals(-0.3, read.phi(), 1e-12);
    }

    private Vec3 anyVector() {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
    }
}
