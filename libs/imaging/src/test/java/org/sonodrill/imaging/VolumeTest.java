package org.sonodrill.imaging;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;

class VolumeTest {
    /** Sheared and left-handed. */
    private static final Grid GRID =
            new Grid(4, 5, 6, new Vec3(7, -3, 2), new Vec3(1, 0.2, 0), new Vec3(0, 0.1, 2), new Vec3(0.3, 1.5, 0));

    /** Its value is i + 4 j + 20 k. */
    private static final Volume RAMP = new Volume(GRID, offset -> offset);

    @Test
    void indexesAndInterpolatesALinearRampExactlyOnAShearedGrid() {
        var random = new Random(1);
        for (int n = 0; n < 100; n++) {
            var index = new Vec3(random.nextDouble(3), random.nextDouble(4), random.nextDouble(5));
            Vec3 point = GRID.pointAt(index.x(), index.y(), index.z());
            assertEquals(0, GRID.indexOf(point).distanceTo(index), 1e-12);
            assertEquals(index.dot(new Vec3(1, 4, 20)), RAMP.interpolate(point), 1e-10);
        }
    }

    @Test
    void endsHalfAVoxelPastTheLastCentre() {
        assertTrue(GRID.contains(GRID.pointAt(3.49, -0.49, 0)));
        assertFalse(GRID.contains(GRID.pointAt(3.51, 0, 0)));
        assertEquals(3, RAMP.nearest(GRID.pointAt(3.49, -0.49, 0), -1));
        assertEquals(-1, RAMP.nearest(GRID.pointAt(3.51, 0, 0), -1));
        assertEquals(3, RAMP.interpolate(GRID.pointAt(9, -9, 0)), 1e-10);
    }

    @Test
    void readsBytesAsUnsigned() {
        assertEquals(200, Volume.ofUnsignedBytes(GRID, new byte[] {(byte) 200}).at(0));
    }

    @Test
    void refusesAGridThatIsFlatEmptyOrTooLarge() {
        assertThrows(IllegalArgumentException.class, () -> new Grid(2, 2, 2, Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.X));
        assertThrows(IllegalArgumentException.class, () -> new Grid(2, 0, 2, Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.Z));
        assertThrows(IllegalArgumentException.class, () -> Grid.covering(Vec3.ZERO, new Vec3(1, 1, 1), 1e-4));
    }

    @Test
    void boxesALabelWithoutMovingItsVoxels() {
        var box = VoxelBox.around(RAMP, value -> value == 25 || value == 50).orElseThrow();

        assertEquals(new VoxelBox(1, 1, 1, 2, 2, 2), box);
        assertEquals(0, box.of(GRID).pointAt(1, 1, 1).distanceTo(GRID.pointAt(2, 2, 2)), 1e-12);
        assertEquals(GRID, box.grownBy(9).within(GRID, 0).of(GRID));
        assertTrue(VoxelBox.around(RAMP, value -> value < 0).isEmpty());
    }
}
