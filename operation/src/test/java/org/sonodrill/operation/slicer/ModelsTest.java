package org.sonodrill.operation.slicer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.openigtlink.IgtlMessage.Surface;

/** A surface that is closed and faces outwards encloses its volume, wherever that is measured from. */
class ModelsTest {
    private static final Envelope ENVELOPE = Envelope.of("Model", 0);

    @Test
    void aLabelsSurfaceEnclosesItInAGridOfEitherHand() {
        for (double hand : new double[] {1, -1}) {
            var grid =
                    new Grid(30, 30, 20, Vec3.X, Vec3.Y.times(0.001 * hand), Vec3.Z.times(0.001), Vec3.X.times(0.0015));
            Vec3 centre = grid.pointAt(14, 15, 9);
            var labels = new Volume(grid, n -> {
                int j = n / 30 % 30;
                int k = n / 900;
                return grid.pointAt(n % 30, j, k).distanceTo(centre) < 0.012 ? 21 : 22;
            });

            Surface ball = Models.ofLabel(ENVELOPE, labels, 21);

            assertEncloses(4 * Math.PI / 3 * Math.pow(0.012, 3), ball);
            ball.points().forEach(point -> assertEquals(0.012, point.distanceTo(centre), 0.0008));
        }
    }

    @Test
    void aRodIsClosedAndFacesOutwards() {
        assertEncloses(Math.PI * 0.003 * 0.003 * 0.05, Models.rod(ENVELOPE, Vec3.X, new Vec3(1, 0.03, 0.04), 0.003));
    }

    private static void assertEncloses(double cubicMetres, Surface surface) {
        for (Vec3 from : List.of(Vec3.ZERO, new Vec3(3, -2, 1))) {
            List<Vec3> corners = surface.corners().stream()
                    .map(n -> surface.points().get(n).minus(from))
                    .toList();
            double sum = 0;
            for (int n = 0; n < corners.size(); n += 3) {
                sum += corners.get(n).dot(corners.get(n + 1).cross(corners.get(n + 2))) / 6;
            }
            assertEquals(1, sum / cubicMetres, 0.03);
        }
    }
}
