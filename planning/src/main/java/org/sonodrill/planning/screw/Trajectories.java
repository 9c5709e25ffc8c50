package org.sonodrill.planning.screw;

import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Mask;
import org.sonodrill.planning.shape.Vertebra;

/**
 * The straight lines through one pedicle, and the rules that a screw on one must keep.
 *
 * <p>A line has four numbers: how far to the side and how high it crosses the plane of the pedicle's isthmus, how much it
 * converges, and how much it rises against the endplates.
 */
final class Trajectories {
    private static final double MAX_SAGITTAL_ANGLE = Math.toRadians(20);

    /** The corridor must stay wide for this share of the body's depth. */
    private static final double INTO_BODY = 0.6;

    /** An error in angle grows with depth, so past the pedicle the wall must draw back at this slope, nearly 2°. */
    private static final double FLARE = 0.03;

    /** From the entry on, the axis must sink into the bone at this slope, and not skim along it. */
    private static final double SINKING = 0.2;

    /** A bit holds on a slope of up to the first angle, and from the second on it could hardly do worse. */
    private static final double SQUARE_ENTRY = Math.toRadians(15);

    private static final double STEEP_ENTRY = Math.toRadians(65);
    private static final double NEIGHBOUR_GAP = 0.001;
    private static final double MIDLINE_GAP = 0.002;
    private static final double MAX_PEDICLE_LENGTH = 0.045;
    private static final double STEP = 0.001;

    private final Mask mask;
    private final Vertebra vertebra;
    private final DistanceField neighbours;
    private final int sign;
    private final double isthmus;

    /** A line's points, as distances along it from the isthmus: the entry, and the stretch that must be wide. */
    record Line(Vec3 through, Vec3 direction, double entry, double from, double to) {
        Vec3 at(double along) {
            return through.plus(direction.times(along));
        }

        boolean entersBehindIsthmus() {
            return entry < -BoneCorridor.START / 2;
        }

        ScrewAxis axis() {
            return new ScrewAxis(at(entry), at(to));
        }

        ScrewAxis stretch() {
            return new ScrewAxis(at(from), at(to));
        }
    }

    Trajectories(Volume labels, int label, Vertebra vertebra, Side side, double isthmusMetres) {
        this.vertebra = vertebra;
        mask = Mask.of(labels, label);
        sign = side.sign();
        isthmus = isthmusMetres;
        Vec3 behind = vertebra.pointAt(sign * 0.025, isthmus - 0.025, 0);
        Vec3 half = new Vec3(0.04, 0.045, 0.04);
        neighbours = DistanceField.of(
                labels, value -> value != 0 && value != label, behind.minus(half), behind.plus(half), STEP);
    }

    Line of(double[] x) {
        Vec3 through = vertebra.pointAt(sign * x[0], isthmus, x[1]);
        Vec3 direction = vertebra.forward()
                .times(Math.cos(x[2]))
                .minus(vertebra.right().times(sign * Math.sin(x[2])))
                .times(Math.cos(x[3]))
                .plus(vertebra.up().times(Math.sin(x[3])));
        // The entry is the first bone that the drill meets, even if that is only the edge of a process.
        double first = mask.firstBone(through, direction, -MAX_PEDICLE_LENGTH, 0);
        double entry = Double.isNaN(first) ? 0 : first;
        // An entry far forward must not hide the isthmus in the first 8 mm, where the wall is not judged.
        double from = Math.min(entry + BoneCorridor.START, -STEP);
        double to = (vertebra.forwardAt(INTO_BODY) - isthmus) / Math.max(0.5, direction.dot(vertebra.forward()));
        return new Line(through, direction, entry, from, Math.max(BoneCorridor.START, to));
    }

    /** Returns the corridor's radius as the vertebra's distance field has it: quickly, and a few tenths low. */
    double roughRadius(Line line) {
        int steps = (int) Math.ceil((line.to - line.from) / STEP);
        double least = Double.POSITIVE_INFINITY;
        for (int n = 0; n <= steps; n++) {
            double along = line.from + (line.to - line.from) * n / steps;
            least = Math.min(least, -vertebra.field().at(line.at(along)) - flare(along));
        }
        return least;
    }

    /** Returns how much farther than in the pedicle the wall must stay, that far past the isthmus. */
    double flare(double along) {
        double intoBody = isthmus + along - vertebra.posteriorWallMetres() - 4 * STEP;
        return intoBody > 0 ? FLARE * intoBody : 0;
    }

    /** Returns how steeply the bone slopes at a line's entry, from 0 for a bit that holds to 1. */
    double steepness(Line line) {
        double slope = Vertebra.normalAt(vertebra.field(), line.at(line.entry)).angleTo(line.direction.times(-1));
        return Math.max(0, Math.min(1, (slope - SQUARE_ENTRY) / (STEEP_ENTRY - SQUARE_ENTRY)));
    }

    /** Returns by how many metres in all a line breaks the rules. */
    double violation(double[] x, Line line, Aim aim) {
        double nearest = Double.POSITIVE_INFINITY;
        for (int n = -8; n * STEP <= BoneCorridor.APPROACH; n++) {
            nearest = Math.min(nearest, neighbours.at(line.at(line.entry - n * STEP)));
        }
        double skim = 0;
        for (int n = 2; n <= 6; n++) {
            skim = Math.max(skim, SINKING * n * STEP + vertebra.field().at(line.at(line.entry + n * STEP)));
        }
        double angles = Math.max(0, Math.max(-x[2], x[2] - aim.maxConvergenceRadians()))
                + Math.max(0, Math.abs(x[3]) - MAX_SAGITTAL_ANGLE);
        return skim
                + Math.max(0, aim.drillDiameterMetres() / 2 + NEIGHBOUR_GAP - nearest)
                + Math.max(
                        0, MIDLINE_GAP - sign * vertebra.local(line.at(line.to)).x())
                + line.to * angles;
    }
}
