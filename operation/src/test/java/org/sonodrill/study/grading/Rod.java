package org.sonodrill.study.grading;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.ProbePlan;

/**
 * A bone with known distances: a square bar along +y, 9 mm across, from y = −0.5 to 50.5 mm. Another vertebra touches
 * its right side. The 40 mm screw runs up its middle from the origin, so the 4 mm drill leaves a wall of 2.5 mm.
 */
public final class Rod {
    private Rod() {}

    public static Case plan() {
        Grid grid = Grid.covering(Vec3.ofMillimetres(-20, -10, -20), Vec3.ofMillimetres(20, 60, 20), 0.001);
        byte[] labels = new byte[grid.voxelCount()];
        for (int k = 16; k <= 24; k++) {
            for (int j = 10; j <= 60; j++) {
                for (int i = 16; i <= 34; i++) {
                    labels[grid.offset(i, j, k)] = (byte) (i <= 24 ? Level.L2 : Level.L3).verseLabel();
                }
            }
        }
        return new Case(
                new Volume(grid, n -> labels[n] > 0 ? 600 : 40),
                Volume.ofUnsignedBytes(grid, labels),
                Level.L2,
                Side.LEFT,
                new ScrewAxis(Vec3.ZERO, Vec3.ofMillimetres(0, 40, 0)),
                0.004,
                0.0055,
                0.0025,
                new ProbePlan(new Pose<>(Rotation.between(Vec3.Z, Vec3.Y), Vec3.ofMillimetres(0, -10, 0)), 0),
                true);
    }

    /** Returns a straight feed at 100 Hz that takes four seconds and ends with the tip at the given place. */
    public static List<TruePose> feed(Vec3 tip, Vec3 direction) {
        List<TruePose> path = new ArrayList<>();
        for (int n = 0; n <= 400; n++) {
            path.add(pose(n * 10_000_000L, tip.minus(direction.unit().times((400 - n) * 0.00015)), direction));
        }
        return path;
    }

    static TruePose pose(long nanos, Vec3 tip, Vec3 direction) {
        return new TruePose(nanos, new Pose<>(Rotation.between(Vec3.X, direction.unit()), tip));
    }
}
