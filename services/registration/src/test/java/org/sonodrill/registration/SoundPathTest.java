package org.sonodrill.registration;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.Grid;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.SpeedMap;

class SoundPathTest {
    private static final float SPEED = 1450;
    private static final Grid GRID = Grid.covering(new Vec3(-0.03, -0.03, 0), new Vec3(0.03, 0.03, 0.06), 0.005);

    private final SoundPath path = new SoundPath(
            SpeedMap.newBuilder()
                    .setGrid(Messages.message(GRID))
                    .addAllSpeedsMPerS(Collections.nCopies(GRID.voxelCount(), SPEED))
                    .build(),
            Resolution.LATEST.linePitchMetres());

    @Test
    void slowTissueIsThinnerThanItIsShown() {
        double[] depths = depths(new Vec3(0.0101, -0.004, 0.020), new Vec3(-0.0123, 0.007, 0.060));

        assertEquals(0.040 * SPEED / Tissue.ASSUMED_SPEED_METRES_PER_SECOND, depths[1] - depths[0], 1e-6);
    }

    @Test
    void strayPointsFarOutCostLittleMemoryAndDisturbNoOther() {
        Vec3 near = new Vec3(0.01, 0, 0.04);
        double alone = depths(near)[0];
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();

        double[] depths = depths(near, new Vec3(0.49, 0, 0.04), new Vec3(0, -0.49, 0.04), new Vec3(0, 0, 0.49));

        assertTrue(threads.getCurrentThreadAllocatedBytes() - before < 50_000_000);
        assertEquals(alone, depths[0], 1e-7);
        assertEquals(alone, depths[1], 1e-7);
        assertEquals(alone, depths[2], 1e-7);
    }

    private double[] depths(Vec3... shown) {
        BoneSurface.Builder surface = BoneSurface.newBuilder();
        for (Vec3 point : shown) {
            surface.addPointsM((float) point.x())
                    .addPointsM((float) point.y())
                    .addPointsM((float) point.z())
                    .addConfidences(1);
        }
        return path.corrected(SurfacePoints.of(surface.build(), ScanLines.PARALLEL), Pose.identity()).z;
    }
}
