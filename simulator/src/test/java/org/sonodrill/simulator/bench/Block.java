package org.sonodrill.simulator.bench;

import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** A flat back with its skin at y = 0 and flat bone from 40 mm below it. */
public final class Block {
    private static final Grid GRID = Grid.covering(new Vec3(-0.08, -0.021, -0.06), new Vec3(0.08, 0.1, 0.06), 0.002);
    public static final ScrewAxis SCREW = new ScrewAxis(new Vec3(-0.02, 0.04, 0), new Vec3(-0.01, 0.085, 0));

    private Block() {}

    /** Returns the scene with the probe's centre at the given x. */
    public static Scene scene(double probeX) {
        return new Scene(
                new Volume(GRID, n -> y(n) < 0 ? -1000 : y(n) < 0.04 ? 50 : 600),
                new Volume(GRID, n -> y(n) < 0.04 ? 0 : 22),
                SCREW,
                new Pose<>(Rotation.ofAxes(Vec3.X, Vec3.Z.times(-1), Vec3.Y), new Vec3(probeX, 0, 0)),
                0);
    }

    private static double y(int offset) {
        return GRID.pointAt(0, offset / GRID.ni() % GRID.nj(), 0).y();
    }
}
