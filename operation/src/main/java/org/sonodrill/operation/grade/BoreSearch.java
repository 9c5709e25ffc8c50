package org.sonodrill.operation.grade;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.GaussianBlur;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;

/**
 * Finds the line from near the planned entry that runs furthest through metal, or else through missing bone. What was
 * drilled on the other side enters too far away to be taken for it.
 */
final class BoreSearch {
    static final int ENTRY_REACH_MM = 10;

    /** Lines are given by where they pass the entry and this depth, where they may be further off. */
    private static final int FAR_MM = 30;

    private static final int FAR_REACH_MM = 13;
    private static final int HALF_WIDTH_MM = 26;
    private static final int BEYOND_TIP_MM = 25;
    private static final double BLUR_METRES = 0.0007;

    /** Blood reads 40 HU and water 0. */
    private static final double FLUID_HU = 25;

    /** In bone that is less than this above fluid, a hole full of fluid does not show. */
    static final double MIN_CONTRAST_HU = 40;

    /** A line gains up to 1 for each millimetre in a bore. It needs so much, and is given up so far below its best. */
    private static final double MIN_SCORE = 3;

    private static final double LOST_SCORE = 8;

    private final Target target;
    private final Volume scan;
    private final Grid grid;

    /** The scan is in the plan's coordinates. */
    BoreSearch(Target target, Volume scan) {
        this.target = target;
        this.scan = scan;
        ScrewAxis plan = target.plan().screw();
        Vec3 along = plan.direction().times(0.001);
        Vec3 u = along.perpendicular().times(0.001);
        Vec3 v = plan.direction().cross(u);
        grid = new Grid(
                (int) (1000 * plan.lengthMetres()) + BEYOND_TIP_MM,
                2 * HALF_WIDTH_MM + 1,
                2 * HALF_WIDTH_MM + 1,
                plan.entry().minus(u.plus(v).times(HALF_WIDTH_MM)),
                along,
                u,
                v);
    }

    Bore find() throws NotGradedException {
        double marrowHu = Lattices.median(target.strew(1000, -1, -0.003).stream()
                .filter(scan.grid()::contains)
                .mapToDouble(scan::interpolate));
        Optional<Bore> found = bestLine(metal())
                .flatMap(line -> BoreFit.of(target, scan, line, marrowHu))
                .or(() -> bestLine(missingBone(marrowHu)).flatMap(line -> BoreFit.of(target, scan, line, marrowHu)));
        if (found.isPresent()) {
            return found.get();
        }
        String faint = marrowHu < FLUID_HU + 2 * MIN_CONTRAST_HU
                ? ". The marrow reads only " + Math.round(marrowHu)
                        + " HU, which can hide a hole full of fluid: drain it, or put a pin in it, and scan again"
                : "";
        throw new NotGradedException("the scan shows no hole or screw that starts within " + ENTRY_REACH_MM
                + " mm of the planned entry of " + target.plan().level() + " "
                + target.plan().side() + " and is over a centimetre deep" + faint);
    }

    private Volume metal() {
        return blurred(point -> Filling.of(scan.interpolate(point)) == Filling.METAL ? 1 : -0.5);
    }

    /** Bone is missing where the scan is as dark as fluid, and the plan's CT, or else the marrow at large, was not. */
    private Volume missingBone(double marrowHu) {
        Volume now = blurred(scan::interpolate);
        Volume before = blurred(
                target.plan().ctGenerated() ? point -> marrowHu : target.plan().ct()::interpolate);
        float[] evidence = new float[grid.voxelCount()];
        for (int n = 0; n < evidence.length; n++) {
            Vec3 point = Boxes.centreOf(grid, n);
            if (target.distance().at(point) > -BLUR_METRES || !scan.grid().contains(point)) {
                evidence[n] = -0.02f;
            } else if (Filling.of(now.at(n)) == Filling.AIR) {
                evidence[n] = (float) Math.min(1, now.at(n) / -900);
            } else {
                double lost = (before.at(n) - now.at(n)) / Math.max(MIN_CONTRAST_HU, before.at(n) - FLUID_HU);
                evidence[n] = (float) (Math.max(0, Math.min(1, lost)) - 0.6);
            }
        }
        return Volume.of(grid, evidence);
    }

    private Volume blurred(ToDoubleFunction<Vec3> value) {
        return GaussianBlur.apply(grid, Lattices.sample(grid, value), BLUR_METRES);
    }

    private Optional<ScrewAxis> bestLine(Volume evidence) {
        ScrewAxis best = null;
        double bestScore = MIN_SCORE;
        List<int[]> fars = disc(FAR_REACH_MM);
        for (int[] near : disc(ENTRY_REACH_MM)) {
            for (int[] far : fars) {
                double dj = (far[0] - near[0]) / (double) FAR_MM;
                double dk = (far[1] - near[1]) / (double) FAR_MM;
                double sum = 0;
                double peak = 0;
                for (int i = 0; i < grid.ni() && sum > peak - LOST_SCORE; i++) {
                    int j = (int) (near[0] + i * dj + 0.5);
                    int k = (int) (near[1] + i * dk + 0.5);
                    if (Math.min(j, k) <= 0 || Math.max(j, k) >= grid.nj()) {
                        break;
                    }
                    sum += evidence.at(i, j, k);
                    peak = Math.max(peak, sum);
                    if (sum > bestScore && i > 0) {
                        bestScore = sum;
                        best = new ScrewAxis(
                                grid.pointAt(0, near[0], near[1]), grid.pointAt(i, near[0] + i * dj, near[1] + i * dk));
                    }
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** Returns the indices (j, k) within a distance of the planned axis. */
    private static List<int[]> disc(int radiusMm) {
        List<int[]> cells = new ArrayList<>();
        for (int j = -radiusMm; j <= radiusMm; j++) {
            for (int k = -radiusMm; k <= radiusMm; k++) {
                if (Math.hypot(j, k) <= radiusMm) {
                    cells.add(new int[] {HALF_WIDTH_MM + j, HALF_WIDTH_MM + k});
                }
            }
        }
        return cells;
    }
}
