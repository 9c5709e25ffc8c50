package org.sonodrill.planning;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Instruments;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Volume;

/**
 * Finds the widest straight channel from the back of a vertebra through one pedicle into the body.
 *
 * <p>A line has four numbers: how far to the side and how high it crosses a coronal plane just behind the body, where
 * the only bone is the pedicle; how much it converges; and how much it rises against the endplates. Costs are metres
 * of the channel's radius.
 */
final class ScrewSearch {
    private static final double BEHIND_BODY = 0.002;

    /** The channel must stay wide for this share of the body's depth. */
    private static final double INTO_BODY = 0.6;

    private static final double MOST_CONVERGENCE = Math.toRadians(35);
    private static final double MOST_RISE = Math.toRadians(20);
    private static final double USUAL_CONVERGENCE = Math.toRadians(15);

    /** A pedicle is about as wide over a range of angles. Leaving the usual one by 10° must gain 0.05 mm of radius. */
    private static final double ANGLE_COST = 0.00005 / Math.pow(Math.toRadians(10), 2);

    private static final double NEIGHBOUR_GAP = 0.001;
    private static final double MIDLINE_GAP = 0.002;

    /** How steeply the cost rises where a line breaks a rule. */
    private static final double RULE_COST = 3;

    /** Wall within about this of the nearest counts too, so that no single voxel decides the axis. */
    private static final double SOFTNESS = 0.00015;

    private static final double STEP = 0.001;
    private static final double LONGEST_PEDICLE = 0.045;
    private static final double NO_CHANNEL = 1;

    private final Volume labels;
    private final int label;
    private final Vertebra vertebra;
    private final DistanceField neighbours;
    private final int sign;
    private final double plane;

    /** A line's points, as distances along it from the plane: the entry, and the stretch that must be wide. */
    private record Line(Vec3 through, Vec3 direction, double entry, double from, double to) {
        Vec3 at(double along) {
            return through.plus(direction.times(along));
        }

        ScrewAxis stretch() {
            return new ScrewAxis(at(from), at(to));
        }
    }

    private ScrewSearch(Volume labels, int label, Vertebra vertebra, Side side) {
        this.labels = labels;
        this.label = label;
        this.vertebra = vertebra;
        sign = side.sign();
        plane = vertebra.backWallMetres() - BEHIND_BODY;
        Vec3 behind = vertebra.pointAt(sign * 0.025, plane - 0.025, 0);
        Vec3 half = new Vec3(0.04, 0.045, 0.04);
        neighbours = DistanceField.of(labels, value -> value != 0 && value != label, behind.minus(half), behind.plus(half), STEP);
    }

    /** Returns the channel from its entry to a little past the middle of the body, or none if there is no pedicle. */
    static Optional<ScrewAxis> widest(Volume labels, int label, Vertebra vertebra, Side side) {
        var search = new ScrewSearch(labels, label, vertebra, side);
        return search.roughly().map(search::finely).map(search::line).map(line -> new ScrewAxis(line.at(line.entry), line.at(line.to)));
    }

    /** Polishes the best line at each convergence, since a pedicle may have a second, lesser channel. */
    private Optional<double[]> roughly() {
        List<double[]> crossings = crossings();
        List<double[]> polished = new ArrayList<>();
        double turn = Math.toRadians(5);
        for (int convergence = 0; convergence * turn <= MOST_CONVERGENCE; convergence++) {
            double[] best = new double[0];
            double least = NO_CHANNEL;
            for (double[] crossing : crossings) {
                for (int rise = -3; rise <= 3; rise++) {
                    double[] x = {crossing[0], crossing[1], convergence * turn, rise * turn};
                    double cost = roughCost(x);
                    if (cost < least) {
                        least = cost;
                        best = x;
                    }
                }
            }
            if (least < NO_CHANNEL) {
                polished.add(Simplex.minimise(this::roughCost, best, new double[] {STEP, STEP, turn / 2, turn / 2}, 60));
            }
        }
        return polished.stream().min(Comparator.comparingDouble(this::roughCost)).filter(x -> leastDepth(line(x)) > 0);
    }

    /** Returns the places on the plane that lie deepest in bone. */
    private List<double[]> crossings() {
        List<double[]> places = new ArrayList<>();
        for (int out = 3; out <= 22; out++) {
            for (int up = -14; up <= 16; up++) {
                places.add(new double[] {out * 0.0015, up * 0.0015});
            }
        }
        return places.stream()
                .filter(place -> distanceAt(place) < 0)
                .sorted(Comparator.comparingDouble(this::distanceAt))
                .limit(60)
                .toList();
    }

    private double distanceAt(double[] place) {
        return vertebra.field().at(vertebra.pointAt(sign * place[0], plane, place[1]));
    }

    private double[] finely(double[] start) {
        double[] best = start;
        for (int round = 0; round < 3; round++) {
            Line line = line(best);
            // The wall is fetched anew each round, because the line may have moved towards a part that was out of reach.
            List<Vec3> wall = new Wall(Mask.of(labels, label), line.stretch(), leastDepth(line) + 0.003).points();
            double[] edges = {STEP / 3, STEP / 3, Math.toRadians(1.5), Math.toRadians(1.5)};
            double[] next = Simplex.minimise(x -> fineCost(x, wall, line), best, edges, 70);
            best = next;
        }
        return best;
    }

    private double roughCost(double[] x) {
        Line line = line(x);
        return line.entry > -Channel.START / 2 ? NO_CHANNEL : penalty(x, line) - leastDepth(line);
    }

    private double fineCost(double[] x, List<Vec3> wall, Line known) {
        Line line = line(x);
        double strayed = Math.max(line.at(known.from).distanceTo(known.at(known.from)), line.at(known.to).distanceTo(known.at(known.to)));
        if (line.entry > -Channel.START / 2 || strayed > 0.0025 || leastDepth(line) <= 0) {
            return NO_CHANNEL;
        }
        // −r = τ·ln Σ exp(−dᵢ/τ), about a nearby radius so that the sum stays in range
        double radius = leastDepth(line);
        double farthest = Math.pow(radius + STEP / 2 + 8 * SOFTNESS, 2);
        double sum = Double.MIN_NORMAL;
        for (Vec3 point : wall) {
            Vec3 offset = point.minus(line.through);
            double along = offset.dot(line.direction);
            double beyond = along < line.from ? line.from - along : along > line.to ? along - line.to : 0;
            double squared = offset.dot(offset) - along * along + beyond * beyond;
            if (squared < farthest) {
                sum += Math.exp((radius - Math.sqrt(Math.max(0, squared))) / SOFTNESS);
            }
        }
        return penalty(x, line) + SOFTNESS * Math.log(sum) - radius;
    }

    private Line line(double[] x) {
        Vec3 through = vertebra.pointAt(sign * x[0], plane, x[1]);
        Vec3 direction = vertebra.forward()
                .times(Math.cos(x[2]))
                .minus(vertebra.right().times(sign * Math.sin(x[2])))
                .times(Math.cos(x[3]))
                .plus(vertebra.up().times(Math.sin(x[3])));
        // The entry is the first bone that the drill meets, even if that is only the edge of a process.
        double entry = -LONGEST_PEDICLE;
        double gap = vertebra.field().at(through.plus(direction.times(entry)));
        while (gap > 1e-5 && entry < 0) {
            entry += Math.max(0.7 * gap, 5e-5);
            gap = vertebra.field().at(through.plus(direction.times(entry)));
        }
        double depth = BEHIND_BODY + INTO_BODY * (vertebra.frontWallMetres() - vertebra.backWallMetres());
        // An entry far forward must not hide the pedicle's waist in the first 8 mm, which are not judged.
        double from = Math.min(entry + Channel.START, -2 * BEHIND_BODY);
        return new Line(through, direction, entry, from, depth / Math.max(0.5, direction.dot(vertebra.forward())));
    }

    private double leastDepth(Line line) {
        int steps = (int) Math.ceil((line.to - line.from) / STEP);
        double least = Double.POSITIVE_INFINITY;
        for (int n = 0; n <= steps; n++) {
            least = Math.min(least, -vertebra.field().at(line.at(line.from + (line.to - line.from) * n / steps)));
        }
        return least;
    }

    private double penalty(double[] x, Line line) {
        double nearest = Double.POSITIVE_INFINITY;
        for (int n = -8; n <= 30; n++) {
            nearest = Math.min(nearest, neighbours.at(line.at(line.entry - n * STEP)));
        }
        // The drill must sink into the bone from the entry on, and not skim along it.
        double skim = 0;
        for (int n = 2; n <= 8; n++) {
            skim = Math.max(skim, 0.2 * n * STEP + vertebra.field().at(line.at(line.entry + n * STEP)));
        }
        double broken = skim
                + Math.max(0, Instruments.BIT_RADIUS + NEIGHBOUR_GAP - nearest)
                + Math.max(0, MIDLINE_GAP - sign * vertebra.local(line.at(line.to)).x())
                + line.to * (Math.max(0, Math.max(-x[2], x[2] - MOST_CONVERGENCE)) + Math.max(0, Math.abs(x[3]) - MOST_RISE));
        return RULE_COST * broken + ANGLE_COST * (Math.pow(x[2] - USUAL_CONVERGENCE, 2) + x[3] * x[3]);
    }
}
