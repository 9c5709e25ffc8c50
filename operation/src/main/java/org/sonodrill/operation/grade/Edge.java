package org.sonodrill.operation.grade;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.sonodrill.geometry.Vec3;

/** The outer face of a cortex: where the CT falls most steeply along a normal of the label's surface. */
record Edge(Vec3 point, Vec3 normal, double fallHuPerMetre) {
    private static final double STEP_METRES = 0.0002;

    /** The profile reaches so many steps either side of the label, and a slope spans so many either side. */
    private static final int REACH = 14;

    private static final int SPAN = 2;
    private static final double BESIDE_METRES = 0.0005;
    private static final double MIN_FALL_HU_PER_METRE = 35_000;

    /** Of two edges, one that is this far from the label must be 1.6 times as steep to be chosen. */
    private static final double DOUBT_METRES = 0.0013;

    /** Measured on generated patients, whose edges overshoot by 0.06 mm in a sharp scan and 0.17 mm in a blurred one. */
    private static final double OVERSHOOT_PER_METRE = 80;

    private static final double MAX_OVERSHOOT_METRES = 0.00025;
    private static final double FLESH_METRES = 0.002;
    private static final double MARROW_METRES = 0.0035;

    /** The scan gives NaN where something hides the bone. */
    static Optional<Edge> near(ToDoubleFunction<Vec3> scan, Vec3 point, Vec3 normal) {
        if (normal.norm() == 0) {
            return Optional.empty();
        }
        Vec3 u = normal.perpendicular().times(BESIDE_METRES);
        Vec3 v = normal.cross(u);
        double[] profile = new double[2 * REACH + 1];
        for (int n = 0; n < profile.length; n++) {
            Vec3 at = point.plus(normal.times((n - REACH) * STEP_METRES));
            for (Vec3 aside : List.of(u, v)) {
                profile[n] += (scan.applyAsDouble(at.plus(aside)) + scan.applyAsDouble(at.minus(aside))) / 4;
            }
        }
        Edge best = null;
        double bestWorth = 0;
        for (int n = SPAN + 1; n < profile.length - SPAN - 1; n++) {
            double before = fall(profile, n - 1);
            double here = fall(profile, n);
            double after = fall(profile, n + 1);
            if (here > MIN_FALL_HU_PER_METRE && here > before && here >= after) {
                double metres = STEP_METRES * (n - REACH + (after - before) / (2 * (2 * here - before - after)));
                double worth = here * Math.exp(-0.5 * Math.pow(metres / DOUBT_METRES, 2));
                if (worth > bestWorth) {
                    bestWorth = worth;
                    best = new Edge(point.plus(normal.times(metres)), normal, here);
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /**
     * Returns about how far outside the bone this edge lies, or NaN. The inner face of a thin cortex is blurred into the
     * outer one and pushes it out: the more so, the darker the marrow is and the wider the blur.
     */
    double overshootMetres(ToDoubleFunction<Vec3> scan) {
        DoubleUnaryOperator atDepth = metres -> scan.applyAsDouble(point.minus(normal.times(metres)));
        double flesh = atDepth.applyAsDouble(-FLESH_METRES);
        double cortex = flesh;
        double marrow = flesh;
        for (double depth = 0; depth < MARROW_METRES; depth += 2 * STEP_METRES) {
            double hounsfield = atDepth.applyAsDouble(depth);
            marrow = hounsfield > cortex ? hounsfield : Math.min(marrow, hounsfield);
            cortex = Math.max(cortex, hounsfield);
        }
        // overshoot = c · (cortex − marrow) / (cortex − flesh) · width², with width = (cortex − flesh) / fall
        double overshoot =
                OVERSHOOT_PER_METRE * (cortex - marrow) * (cortex - flesh) / (fallHuPerMetre * fallHuPerMetre);
        return Math.min(MAX_OVERSHOOT_METRES, overshoot);
    }

    private static double fall(double[] profile, int n) {
        return (profile[n - SPAN] - profile[n + SPAN]) / (2 * SPAN * STEP_METRES);
    }
}
