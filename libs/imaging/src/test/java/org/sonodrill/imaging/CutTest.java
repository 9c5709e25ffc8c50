package org.sonodrill.imaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.awt.geom.Point2D;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;

class CutTest {
    private static final Grid GRID = new Grid(5, 5, 1, Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.Z);

    @Test
    void drawsAVoxelWhereItSaysThePointFalls() {
        var volume = new Volume(GRID, n -> n == GRID.offset(4, 3, 0) ? 100 : 20);
        var cut = new Cut(new Vec3(2, 2, 0), Vec3.X.times(-1), new Vec3(0.3, 2, 0), 7, 5, 1);

        var image = cut.render(volume, 0, 100);

        assertEquals(new Point2D.Double(1.5, 1.5), cut.pixelOf(new Vec3(4, 3, 9)));
        assertEquals(new Vec3(4, 3, 0), cut.pointAt(1.5, 1.5));
        assertEquals(0xffffffff, image.getRGB(1, 1));
        assertEquals(0xff333333, image.getRGB(5, 1));
        assertEquals(0xff000000, image.getRGB(0, 1), "outside the volume");
    }
}
