package org.sonodrill.robot;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.SplittableRandom;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.Hole;

/**
 * Feeds straight down at 4 mm/s through 4 mm of soft tissue, 3 mm of cortex and 13 mm of cancellous bone. Targets come
 * up to 10 ms early or late. The tip's errors are in millimetres, taken when each target falls due.
 */
final class Drilling {
    private static final double FEED_MM_PER_PERIOD = 0.4;
    private static final int PERIODS = 50;

    final DoubleSummaryStatistics along = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics across = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics thrustNewtons = new DoubleSummaryStatistics();

    void run(Rig rig, long seed) {
        Vec3 top = rig.start.origin();
        Vec3 margin = Vec3.ofMillimetres(12, 12, 12);
        Grid grid = Grid.covering(rig.shifted(0, 0, -20).origin().minus(margin), top.plus(margin), 0.001);
        var ct = new Volume(grid, at -> {
            double depthMm =
                    1000 * (top.z() - grid.pointAt(0, 0, sliceOf(grid, at)).z());
            return depthMm < 3.5 ? 40 : depthMm < 6.5 ? 1100 : 200;
        });
        var hole = new Hole(ct, new Volume(grid, at -> ct.at(at) > 100 ? 1 : 0), seed);
        rig.surroundings = pose -> hole.cut(new Pose<>(pose.rotation(), pose.origin()), 0.001);

        var random = new SplittableRandom(seed);
        int lateMillis = 0;
        for (int n = 1; n <= PERIODS; n++) {
            rig.send(rig.shifted(0, 0, -n * FEED_MM_PER_PERIOD));
            int nextLateMillis = random.nextInt(-10, 11);
            rig.run(100 + nextLateMillis - lateMillis);
            // An early successor finds the motion still under way.
            double due = n - 1 + Math.min(1, (100 + nextLateMillis - lateMillis) / 100.0);
            lateMillis = nextLateMillis;
            Pose<Frame.Base, Frame.Drill> wanted = rig.shifted(0, 0, -due * FEED_MM_PER_PERIOD);
            Vec3 errorMm = rig.drill().origin().minus(wanted.origin()).times(1000);
            along.accept(Math.abs(errorMm.z()));
            across.accept(errorMm.across(Vec3.Z).norm());
            thrustNewtons.accept(rig.load.force().z());
        }
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "along %.2f (%.2f) mm, across %.2f (%.2f) mm",
                along.getAverage(),
                along.getMax(),
                across.getAverage(),
                across.getMax());
    }

    private static int sliceOf(Grid grid, int offset) {
        return offset / (grid.ni() * grid.nj());
    }
}
