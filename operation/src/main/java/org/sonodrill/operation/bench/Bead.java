package org.sonodrill.operation.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * The echo of a small bead in water.
 *
 * @param centre in the image, at the scanner's assumed speed of sound
 * @param greyPerSquareMetre how fast the grey value falls with the square of the distance along x, y and z
 * @param saturated whether its peak is cut off at white
 */
record Bead(Vec3 centre, Vec3 greyPerSquareMetre, boolean saturated) {
    private static final int WHITE = 255;

    /** A wall or a thread goes on past this ring, and a bead does not. */
    private static final double RING_METRES = 0.004;

    private static final int RING_POINTS = 32;
    private static final double MIN_CONTRAST = 70;

    /** The share of the contrast that counts as the echo's top, which side lobes leave alone. */
    private static final double TOP_SHARE = 0.25;

    private static final Vec3 REACH = Vec3.ofMillimetres(2.5, 3.5, 1.2);
    private static final double TAIL_METRES = 0.005;
    private static final int MIN_VOXELS = 20;

    /** Returns the echo that stands out most from all round it, in a volume whose axes are the probe's. */
    static Optional<Bead> in(Volume volume) {
        Grid grid = volume.grid();
        int brightest = 0;
        for (int n = 0; n < grid.voxelCount(); n++) {
            brightest = Math.max(brightest, (int) volume.at(n));
        }
        double contrast = MIN_CONTRAST;
        Vec3 best = null;
        for (int n = 0; n < grid.voxelCount(); n++) {
            double grey = volume.at(n);
            if (grey > contrast && grey > 0.6 * brightest) {
                int row = n / grid.ni();
                int layer = row / grid.nj();
                Vec3 at = grid.pointAt(n % grid.ni(), row % grid.nj(), layer);
                double above = aboveRing(volume, at, grey, contrast);
                if (above > contrast) {
                    contrast = above;
                    best = at;
                }
            }
        }
        return best == null ? Optional.empty() : about(volume, firstEcho(volume, best), contrast);
    }

    /** A steel bead rings, and its tail stands out from its own side lobes as much as the brighter echo above it. */
    private static Vec3 firstEcho(Volume volume, Vec3 found) {
        Vec3 up = volume.grid().stepK().times(-1);
        Vec3 brightest = found;
        for (Vec3 at = found; at.distanceTo(found) < TAIL_METRES; at = at.plus(up)) {
            brightest = volume.nearest(at, 0) > volume.nearest(brightest, 0) ? at : brightest;
        }
        return brightest;
    }

    /** Gives up once the contrast is no better than one already found. Beyond the image, the ring counts as white. */
    private static double aboveRing(Volume volume, Vec3 at, double grey, double toBeat) {
        double contrast = grey;
        for (int n = 0; n < RING_POINTS && contrast > toBeat; n++) {
            double angle = 2 * Math.PI * n / RING_POINTS;
            Vec3 beside = at.plus(new Vec3(Math.cos(angle), Math.sin(angle), 0).times(RING_METRES));
            contrast = Math.min(contrast, grey - volume.nearest(beside, WHITE));
        }
        return contrast;
    }

    /** The logarithm of a Gaussian beam is a paraboloid, g = c + Σ (bᵢxᵢ − aᵢxᵢ²), here in millimetres from the peak. */
    private static Optional<Bead> about(Volume volume, Vec3 peak, double contrast) {
        Grid grid = volume.grid();
        Vec3 low = grid.indexOf(peak.minus(REACH));
        Vec3 high = grid.indexOf(peak.plus(REACH));
        // A short pulse's top may span only two layers, and a parabola needs three.
        double lowest = Math.min(
                volume.nearest(peak, 0) - TOP_SHARE * contrast,
                Math.min(
                        volume.nearest(peak.minus(grid.stepK()), WHITE),
                        volume.nearest(peak.plus(grid.stepK()), WHITE)));
        List<double[]> terms = new ArrayList<>();
        List<Double> greys = new ArrayList<>();
        int white = 0;
        for (int k = Math.max(0, (int) low.z()); k <= Math.min(grid.nk() - 1, high.z()); k++) {
            for (int j = Math.max(0, (int) low.y()); j <= Math.min(grid.nj() - 1, high.y()); j++) {
                for (int i = Math.max(0, (int) low.x()); i <= Math.min(grid.ni() - 1, high.x()); i++) {
                    double grey = volume.at(i, j, k);
                    white += grey == WHITE ? 1 : 0;
                    if (grey >= lowest && grey < WHITE) {
                        Vec3 d = grid.pointAt(i, j, k).minus(peak).times(1000);
                        terms.add(
                                new double[] {1, d.x(), d.y(), d.z(), -d.x() * d.x(), -d.y() * d.y(), -d.z() * d.z()});
                        greys.add(grey);
                    }
                }
            }
        }
        var c = new DMatrixRMaj(7, 1);
        if (terms.size() < MIN_VOXELS
                || !CommonOps_DDRM.solve(
                        new DMatrixRMaj(terms.toArray(double[][]::new)),
                        new DMatrixRMaj(greys.stream().mapToDouble(g -> g).toArray()),
                        c)
                || !(c.get(4) > 0 && c.get(5) > 0 && c.get(6) > 0)) {
            return Optional.empty();
        }
        Vec3 offset = Vec3.ofMillimetres(c.get(1) / c.get(4), c.get(2) / c.get(5), c.get(3) / c.get(6))
                .times(0.5);
        return offset.norm() > RING_METRES
                ? Optional.empty()
                : Optional.of(new Bead(
                        peak.plus(offset), LeastSquares.vector(c.data, 4).times(1e6), white > 3));
    }

    /** Returns the standard deviation of a beam's intensity, from one of those rates and the grey scale's span. */
    static double sigmaMetres(double greyPerSquareMetre, double dynamicRangeDecibels) {
        // 10·log₁₀ exp(−x²/2σ²) = −(10 / ln 10)·x²/2σ² dB
        return Math.sqrt(10 / Math.log(10) * WHITE / dynamicRangeDecibels / (2 * greyPerSquareMetre));
    }
}
