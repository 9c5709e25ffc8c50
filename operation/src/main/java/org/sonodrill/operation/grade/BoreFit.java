package org.sonodrill.operation.grade;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;

/** Fits a cylinder to a bore's wall, which rays from its axis find at half the height of its edge. */
final class BoreFit {
    private static final int RAYS = 20;
    private static final int ROUNDS = 6;

    /** The first rounds only centre the axis, and know no radius yet. */
    private static final int ROUGH_ROUNDS = 2;

    private static final double STATION_METRES = 0.001;
    private static final double STEP_METRES = 0.0001;
    private static final double MAX_RADIUS_METRES = 0.006;
    private static final double MIN_RADIUS_METRES = 0.0006;

    /** A screw's head and a hole's mouth lie before this depth, and the point of either within this of its tip. */
    private static final double MOUTH_METRES = 0.004;

    private static final double POINT_METRES = 0.003;
    private static final double MIN_LENGTH_METRES = 0.010;

    /** An edge's blur ends about this far from it. */
    private static final double BLUR_METRES = 0.0011;

    /** Marrow that happens to be dark has no such wall: so many of the rays in bone must end so near the cylinder. */
    private static final double MIN_ON_WALL_SHARE = 0.5;

    private static final double ON_WALL_METRES = 0.0005;
    private static final double MAX_FLUID_HU = 80;
    private static final double USUAL_BLUR_METRES = 0.0004;

    /** A blurred edge has risen by this share one standard deviation before its middle. */
    private static final double ONE_SIGMA_SHARE = 0.159;

    /** A point of the wall, at a depth along the axis and in a direction (cos, sin) from it. */
    private record Hit(double depth, double cos, double sin, double radius) {
        /** ρ = R + (a + b·s) cos θ + (c + d·s) sin θ, for an axis that is a little off. */
        double[] terms() {
            return new double[] {1, cos, depth * cos, sin, depth * sin};
        }
    }

    private final Target target;
    private final Volume scan;
    private final double marrowHu;
    private ScrewAxis axis;
    private double radius;
    private double insideHu;
    private int raysInBone;

    private BoreFit(Target target, Volume scan, ScrewAxis line, double marrowHu) {
        this.target = target;
        this.scan = scan;
        this.marrowHu = marrowHu;
        axis = line;
    }

    /** Returns the bore round a line that lies in it, or nothing if what is there is no cylinder. */
    static Optional<Bore> of(Target target, Volume scan, ScrewAxis line, double marrowHu) {
        return new BoreFit(target, scan, line, marrowHu).fit();
    }

    private Optional<Bore> fit() {
        double onWallShare = 0;
        for (int round = 0; round < ROUNDS; round++) {
            insideHu = levelOnAxis(MOUTH_METRES, axis.lengthMetres());
            List<Hit> hits = hits(round < ROUGH_ROUNDS);
            if (hits.size() < 2 * RAYS || !moveTo(hits)) {
                return Optional.empty();
            }
            onWallShare = (double) hits.stream()
                            .filter(hit -> Math.abs(hit.radius - radius) < ON_WALL_METRES)
                            .count()
                    / Math.max(hits.size(), raysInBone);
            if (round >= ROUGH_ROUNDS - 1) {
                axis = new ScrewAxis(axis.entry(), axis.pointAt(tipDepth()));
            }
        }
        boolean isBore = onWallShare >= MIN_ON_WALL_SHARE
                && radius >= MIN_RADIUS_METRES
                && axis.lengthMetres() >= MIN_LENGTH_METRES
                && (isMetal() || insideHu < MAX_FLUID_HU)
                && axis.entry().distanceTo(target.plan().screw().entry()) < 0.001 * (BoreSearch.ENTRY_REACH_MM + 2);
        return isBore ? Optional.of(bore()) : Optional.empty();
    }

    /** The edge of air is strong enough to show the scan's blur. Otherwise the voxels' size must tell. */
    private Bore bore() {
        if (Filling.of(insideHu) == Filling.AIR) {
            DoubleUnaryOperator profile =
                    metres -> Lattices.median(depths(MOUTH_METRES, axis.lengthMetres() - POINT_METRES)
                            .map(depth -> scan.interpolate(
                                    axis.pointAt(depth).plus(spiral(depth).times(metres)))));
            double half = crossing(profile, 0, MAX_RADIUS_METRES, insideHu, marrowHu, 0.5);
            double blur = half - crossing(profile, 0, MAX_RADIUS_METRES, insideHu, marrowHu, ONE_SIGMA_SHARE);
            if (blur > 0) {
                // Blur draws a round edge inwards by σ² / 2R.
                return new Bore(axis, half + blur * blur / (2 * half), insideHu, blur);
            }
        }
        double voxel = Math.cbrt(Boxes.voxelCubicMetres(scan.grid()));
        return new Bore(axis, radius, insideHu, Math.hypot(USUAL_BLUR_METRES, voxel / 2));
    }

    /** Returns a direction from the axis that turns so fast with depth that all come up alike. */
    private Vec3 spiral(double depth) {
        Vec3 along = axis.direction();
        return Rotation.exp(along.times(2.4 * depth / (STATION_METRES / 2))).apply(along.perpendicular());
    }

    private boolean isMetal() {
        return Filling.of(insideHu) == Filling.METAL;
    }

    private double levelOnAxis(double from, double to) {
        return Lattices.median(depths(from, to).map(depth -> scan.interpolate(axis.pointAt(depth))));
    }

    private static DoubleStream depths(double from, double to) {
        return DoubleStream.iterate(from, depth -> depth <= to, depth -> depth + STATION_METRES / 2);
    }

    private List<Hit> hits(boolean rough) {
        Vec3 u = axis.direction().perpendicular();
        Vec3 v = axis.direction().cross(u);
        List<Hit> hits = new ArrayList<>();
        raysInBone = 0;
        for (double depth = MOUTH_METRES; depth < axis.lengthMetres() - POINT_METRES; depth += STATION_METRES) {
            // One hole may hold air here and fluid there.
            double inside = levelOnAxis(depth - 2 * STATION_METRES, depth + 2 * STATION_METRES);
            for (int ray = 0; ray < RAYS; ray++) {
                double cos = Math.cos(2 * Math.PI * ray / RAYS);
                double sin = Math.sin(2 * Math.PI * ray / RAYS);
                Vec3 outwards = u.times(cos).plus(v.times(sin));
                Vec3 centre = axis.pointAt(depth);
                boolean inBone = target.distance().at(centre.plus(outwards.times(radius + BLUR_METRES))) < 0;
                raysInBone += inBone ? 1 : 0;
                double found = inBone || Filling.of(inside) != Filling.FLUID
                        ? wallAlong(centre, outwards, inside, rough)
                        : Double.NaN;
                if (!Double.isNaN(found)) {
                    hits.add(new Hit(depth, cos, sin, found));
                }
            }
        }
        return hits;
    }

    private double wallAlong(Vec3 centre, Vec3 outwards, double inside, boolean rough) {
        Vec3 along = axis.direction().times(0.7 * STATION_METRES);
        DoubleUnaryOperator profile = metres -> {
            Vec3 point = centre.plus(outwards.times(metres));
            return (scan.interpolate(point.minus(along))
                            + scan.interpolate(point)
                            + scan.interpolate(point.plus(along)))
                    / 3;
        };
        double outside = rough ? marrowHu : profile.applyAsDouble(radius + BLUR_METRES);
        if ((isMetal() ? inside - outside : outside - inside) < BoreSearch.MIN_CONTRAST_HU) {
            return Double.NaN;
        }
        return rough
                ? crossing(profile, 0, MAX_RADIUS_METRES, inside, outside, 0.5)
                : crossing(profile, Math.max(0, radius - BLUR_METRES), radius + BLUR_METRES, inside, outside, 0.5);
    }

    /** Returns where a profile first passes a share of the way from one level to another, or NaN. */
    private static double crossing(
            DoubleUnaryOperator profile, double from, double to, double inside, double outside, double wanted) {
        double before = Double.NaN;
        for (double at = from; at <= to; at += STEP_METRES) {
            double share = (profile.applyAsDouble(at) - inside) / (outside - inside);
            if (share >= wanted) {
                return at - STEP_METRES * (share - wanted) / (share - before);
            }
            before = share;
        }
        return Double.NaN;
    }

    /** Least squares with Cauchy's weights, so that a neighbouring bore, a streak or a breach does not pull. */
    private boolean moveTo(List<Hit> hits) {
        var x = new DMatrixRMaj(5, 1);
        double[] misses = new double[hits.size()];
        for (int round = 0; round < 6; round++) {
            double scale = Math.max(STEP_METRES, 2.5 * Lattices.median(Arrays.stream(misses)));
            var a = new DMatrixRMaj(hits.size(), 5);
            var b = new DMatrixRMaj(hits.size(), 1);
            for (int n = 0; n < misses.length; n++) {
                double weight = 1 / Math.hypot(1, misses[n] / scale);
                double[] terms = hits.get(n).terms();
                for (int term = 0; term < terms.length; term++) {
                    a.set(n, term, weight * terms[term]);
                }
                b.set(n, weight * hits.get(n).radius);
            }
            if (!CommonOps_DDRM.solve(a, b, x) || MatrixFeatures_DDRM.hasUncountable(x)) {
                return false;
            }
            Arrays.setAll(misses, n -> {
                double[] terms = hits.get(n).terms();
                return Math.abs(hits.get(n).radius
                        - IntStream.range(0, 5)
                                .mapToDouble(term -> terms[term] * x.get(term))
                                .sum());
            });
        }
        Vec3 u = axis.direction().perpendicular();
        Vec3 v = axis.direction().cross(u);
        Vec3 shift = u.times(x.get(1)).plus(v.times(x.get(3)));
        Vec3 drift = u.times(x.get(2)).plus(v.times(x.get(4))).times(axis.lengthMetres());
        axis = new ScrewAxis(axis.entry().plus(shift), axis.tip().plus(shift).plus(drift));
        radius = x.get(0);
        return radius > 0 && radius < MAX_RADIUS_METRES;
    }

    /** Blur blunts a point, so its apex is extrapolated from where the bore ends at two distances from the axis. */
    private double tipDepth() {
        double inner = endDepth(0.3 * radius);
        return inner + Math.max(0, Math.min(radius / 3, inner - endDepth(0.6 * radius)));
    }

    /** The end is where the sum of the evidence along the axis peaks, which a bubble or a speck does not move. */
    private double endDepth(double asideMetres) {
        Vec3 u = axis.direction().perpendicular().times(asideMetres);
        Vec3 v = axis.direction().cross(u);
        DoubleUnaryOperator ring = depth -> Stream.of(u, v, u.times(-1), v.times(-1))
                .mapToDouble(aside -> scan.interpolate(axis.pointAt(depth).plus(aside)))
                .average()
                .orElseThrow();
        double end = axis.lengthMetres();
        double inside = Lattices.median(
                depths(end - 3 * POINT_METRES, end - STATION_METRES).map(ring));
        double outside = isMetal() ? marrowHu : Math.max(marrowHu, inside + BoreSearch.MIN_CONTRAST_HU);
        double tip = Math.max(MOUTH_METRES, end - 2 * POINT_METRES);
        double sum = 0;
        double peak = 0;
        for (double depth = tip; depth < end + 4 * POINT_METRES; depth += STEP_METRES) {
            double hounsfield = ring.applyAsDouble(depth);
            // Beyond the bone, fluid is like any soft tissue, and shows nothing.
            boolean shows =
                    Filling.of(inside) != Filling.FLUID || target.distance().at(axis.pointAt(depth)) < 0;
            sum += shows ? 0.5 - Math.max(0, Math.min(1, (hounsfield - inside) / (outside - inside))) : 0;
            if (sum > peak) {
                peak = sum;
                tip = depth + STEP_METRES / 2;
            }
        }
        return tip;
    }
}
