package org.sonodrill.estimator.corridor;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/**
 * The straight lines that keep a plan's certificate. A line is its state at the planned tip's plane, and its shift s is
 * its offset from the plan's line in y and z, at the entry and at that plane. The safe shifts form a polytope.
 */
final class SafeLines {
    /**
     * On each axis, at the entry, at the tip, and between the two. The first contact with bone is known for 1.5 mm
     * around the planned axis, and a steeper drill would lean towards the probe.
     */
    static final double MAX_OFFSET_METRES = 0.001;

    /** A line that is chosen leaves the rest of each wall's room for a bound that breathing may yet widen. */
    static final double USABLE_SHARE = 0.75;

    private static final double TOLERANCE_METRES = 1e-7;
    private static final int MAX_ROUNDS = 200;

    /** aᵀs ≤ room. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed. As a key, each half-space stands for itself alone.
    private record HalfSpace(double[] normal, double roomMetres) {
        double along(double[] shift) {
            return normal[0] * shift[0] + normal[1] * shift[1] + normal[2] * shift[2] + normal[3] * shift[3];
        }
    }

    private final DrillState planLine;
    private final double lengthMetres;
    private final List<HalfSpace> walls = new ArrayList<>();
    private final List<HalfSpace> usable = new ArrayList<>();

    /**
     * @param jointly whether the walls' risk was bounded for all of them at once. That bound holds as long as none comes
     *     nearer by more than the tightest has to spare.
     */
    SafeLines(Walls corridor, DrillState planLine, boolean jointly, double lengthMetres) {
        this.planLine = planLine;
        this.lengthMetres = lengthMetres;
        double leastMetres = corridor.tightest(planLine).spareMetres(planLine);
        for (Walls.Wall wall : corridor.all()) {
            double ofEntry = -wall.xMetres() / lengthMetres;
            double y = Gauge.normalY(wall.side());
            double z = Gauge.normalZ(wall.side());
            double[] normal = {ofEntry * y, ofEntry * z, (1 - ofEntry) * y, (1 - ofEntry) * z};
            double room = jointly ? leastMetres : wall.spareMetres(planLine);
            walls.add(new HalfSpace(normal, room));
            usable.add(new HalfSpace(normal, USABLE_SHARE * Math.max(0, room)));
        }
        double[] planOffsets = ends(planLine, lengthMetres);
        for (int axis = 0; axis < 2; axis++) {
            for (int[] weights : new int[][] {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}) {
                double[] normal = new double[4];
                normal[axis] = weights[0];
                normal[2 + axis] = weights[1];
                double taken = new HalfSpace(normal, 0).along(planOffsets);
                usable.add(new HalfSpace(normal, Math.max(0, MAX_OFFSET_METRES - taken)));
            }
        }
    }

    /** Returns the line on which a drill lies. */
    static DrillState through(DrillState drill) {
        Vec3 back = new Vec3(1, drill.phi(), drill.theta()).times(drill.tip().x());
        return new DrillState(drill.tip().minus(back), drill.theta(), drill.phi());
    }

    /** Returns how far two lines are apart, at most, between the entry and the planned tip. */
    static double distanceMetres(DrillState a, DrillState b, double lengthMetres) {
        double[] shift = ends(a.minus(b), lengthMetres);
        return Math.max(Math.hypot(shift[0], shift[1]), Math.hypot(shift[2], shift[3]));
    }

    /** Returns how much nearer every wall could come before the certificate fails for a line; negative if it does. */
    double spareMetres(DrillState line) {
        double[] shift = ends(line.minus(planLine), lengthMetres);
        double least = Double.POSITIVE_INFINITY;
        for (HalfSpace wall : walls) {
            least = Math.min(least, wall.roomMetres - wall.along(shift));
        }
        return least;
    }

    /** Returns the line that may be chosen and is nearest to a finite one, by the length of the shift between them. */
    DrillState nearestTo(DrillState wanted) {
        double[] shift = ends(wanted.minus(planLine), lengthMetres);
        if (mostViolated(shift) < 0) {
            return wanted;
        }
        project(shift);
        // Safety does not rest on that having converged: the plan's line is inside, so a shorter shift is too.
        double share = 1;
        for (HalfSpace side : usable) {
            share = side.along(shift) > side.roomMetres ? Math.min(share, side.roomMetres / side.along(shift)) : share;
        }
        return planLine.plus(new DrillState(
                new Vec3(0, shift[2], shift[3]).times(share),
                share * (shift[3] - shift[1]) / lengthMetres,
                share * (shift[2] - shift[0]) / lengthMetres));
    }

    /** Hildreth's method: ascent on one multiplier at a time, over the half-spaces that have been violated so far. */
    private void project(double[] shift) {
        Map<HalfSpace, double[]> multipliers = new LinkedHashMap<>();
        for (int round = 0; round < MAX_ROUNDS; round++) {
            int worst = mostViolated(shift);
            if (worst >= 0) {
                multipliers.putIfAbsent(usable.get(worst), new double[1]);
            }
            double moved = 0;
            for (int sweep = 0; sweep < 10; sweep++) {
                moved = 0;
                for (Map.Entry<HalfSpace, double[]> entry : multipliers.entrySet()) {
                    HalfSpace side = entry.getKey();
                    // λ ← max(0, λ + (aᵀs − b) / aᵀa), and s ← s − Δλ·a
                    double change = Math.max(
                            -entry.getValue()[0], (side.along(shift) - side.roomMetres) / side.along(side.normal));
                    entry.getValue()[0] += change;
                    moved = Math.max(moved, Math.abs(change));
                    for (int n = 0; n < shift.length; n++) {
                        shift[n] -= change * side.normal[n];
                    }
                }
            }
            if (moved < TOLERANCE_METRES && isWithinTolerance(shift)) {
                return;
            }
        }
    }

    private boolean isWithinTolerance(double[] shift) {
        return usable.stream().allMatch(side -> side.along(shift) <= side.roomMetres + TOLERANCE_METRES);
    }

    /** Returns −1 if none is. */
    private int mostViolated(double[] shift) {
        int worst = -1;
        double most = 0;
        for (int n = 0; n < usable.size(); n++) {
            double excess = usable.get(n).along(shift) - usable.get(n).roomMetres;
            if (excess > most) {
                most = excess;
                worst = n;
            }
        }
        return worst;
    }

    private static double[] ends(DrillState line, double lengthMetres) {
        Vec3 tip = line.tip();
        return new double[] {
            tip.y() - lengthMetres * line.phi(), tip.z() - lengthMetres * line.theta(), tip.y(), tip.z()
        };
    }
}
