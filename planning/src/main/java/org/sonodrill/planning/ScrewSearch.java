package org.sonodrill.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Instruments;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Lines.Line;

/** Finds the widest straight channel among the {@link Lines} through a pedicle. Costs are metres of its radius. */
final class ScrewSearch {
    private static final double USUAL_CONVERGENCE = Math.toRadians(15);

    /** A pedicle is about as wide over a range of angles. Leaving the usual one by 10° must gain 0.1 mm. */
    private static final double ANGLE_COST = 0.0001 / square(Math.toRadians(10));

    /** With less wall than this, the usual convergence counts for less and less. */
    private static final double THICK_WALL = 0.002;

    /** How steeply the cost rises where a line breaks a rule. */
    private static final double RULE_COST = 3;

    /** Leaving the line that the blurred wall chose must gain 0.3 mm for a turn of 2°, and 0.05 mm for a shift of 1 mm. */
    private static final double TURN_COST = 0.0003 / square(Math.toRadians(2));

    private static final double SHIFT_COST = 0.00005 / square(0.001);

    /** The most clearance that is given up for a steadier line. */
    private static final double SPARE = 0.00015;

    /** Wall within about this of the nearest counts too, which gives the cost a slope everywhere. */
    private static final double SOFTNESS = 0.00015;

    /** How far a line may move in one round of polishing. */
    private static final double ROOM = 0.003;

    private static final double NO_CHANNEL = 1;

    private final Volume labels;
    private final int label;
    private final Vertebra vertebra;
    private final Lines lines;

    private ScrewSearch(Volume labels, int label, Vertebra vertebra, Lines lines) {
        this.labels = labels;
        this.label = label;
        this.vertebra = vertebra;
        this.lines = lines;
    }

    /** Returns the channel from its entry to a little past the middle of the body, or none if there is no pedicle. */
    static Optional<ScrewAxis> widest(Volume labels, int label, Vertebra vertebra, Side side) {
        Pedicle pedicle = Pedicle.of(vertebra, side);
        var lines = new Lines(labels, label, vertebra, side, pedicle.waistMetres());
        var search = new ScrewSearch(labels, label, vertebra, lines);
        return search.roughly(pedicle.places())
                .map(search::finely)
                .map(x -> lines.of(x).axis());
    }

    /** Polishes the best line at each convergence, since a pedicle may have a second, lesser channel. */
    private Optional<double[]> roughly(List<Vec3> places) {
        List<double[]> polished = new ArrayList<>();
        double turn = Math.toRadians(5);
        for (int convergence = 0; convergence <= Math.round(Lines.MOST_CONVERGENCE / turn); convergence++) {
            double[] best = new double[0];
            double least = NO_CHANNEL;
            for (Vec3 place : places) {
                for (int rise = -3; rise <= 3; rise++) {
                    double[] x = {Math.abs(place.x()), place.z(), convergence * turn, rise * turn};
                    double cost = roughCost(x);
                    if (cost < least) {
                        least = cost;
                        best = x;
                    }
                }
            }
            if (least < NO_CHANNEL) {
                polished.add(
                        Simplex.minimise(this::roughCost, best, new double[] {0.001, 0.001, turn / 2, turn / 2}, 60));
            }
        }
        // The field may miss a notch of one voxel, so the exact wall picks the winner.
        return polished.stream()
                .filter(x -> lines.roughRadius(lines.of(x)) > 0)
                .map(x -> Map.entry(
                        x,
                        roughCost(x)
                                + Math.max(0, lines.roughRadius(lines.of(x)) - Instruments.BIT_RADIUS - clearance(x))))
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey);
    }

    private double roughCost(double[] x) {
        Line line = lines.of(x);
        return line.entersBehindWaist()
                ? RULE_COST * lines.broken(x, line) + unusual(x, 0.5) / 2 - lines.roughRadius(line)
                : NO_CHANNEL;
    }

    /**
     * The widest line may hang on one voxel, and swing by degrees when that voxel changes. So a blurred wall sets the
     * angles, and the exact wall then centres the line. If that is clearly narrower than the widest line, it moves
     * towards that one until it no longer is.
     */
    private double[] finely(double[] start) {
        double wall = lines.roughRadius(lines.of(start)) - Instruments.BIT_RADIUS;
        double ease = square(Math.max(0, Math.min(1, wall / THICK_WALL)));
        double[] shaped = polish(
                start,
                (stretch, reach) -> BlurredWall.near(vertebra.field(), stretch, reach),
                SOFTNESS,
                x -> unusual(x, ease));
        double[] steady = polish(shaped, this::exactWall, SOFTNESS / 8, x -> departure(x, shaped));
        double[] widest = polish(start, this::exactWall, SOFTNESS / 8, x -> unusual(x, ease) / 4);
        double most = clearance(widest);
        double enough = Math.min(most, Math.max(Channel.LEAST_WALL, most - SPARE));
        for (int step = 0; step < 8; step++) {
            double[] between = Simplex.between(steady, widest, step / 8.0);
            Line line = lines.of(between);
            // Halfway between two good lines may lie a process or a neighbour.
            if (lines.broken(between, line) <= lines.broken(widest, lines.of(widest)) + SPARE
                    && clearance(between) >= enough) {
                return between;
            }
        }
        return widest;
    }

    private List<Vec3> exactWall(ScrewAxis stretch, double reachMetres) {
        return new Wall(Mask.of(labels, label), stretch, reachMetres).points();
    }

    private double clearance(double[] x) {
        return Channel.of(labels, label, lines.of(x).axis()).clearanceMetres();
    }

    private double[] polish(
            double[] start,
            BiFunction<ScrewAxis, Double, List<Vec3>> wallNear,
            double softness,
            ToDoubleFunction<double[]> preference) {
        double[] edges = {0.0003, 0.0003, Math.toRadians(1.5), Math.toRadians(1.5)};
        double[] best = start;
        for (int round = 0; round < 2; round++) {
            // The wall is fetched anew each round, because the line may have moved towards a part that was out of
            // reach.
            Line known = lines.of(best);
            List<Vec3> wall = wallNear.apply(known.stretch(), lines.roughRadius(known) + ROOM + 5 * softness);
            best = Simplex.minimise(
                    x -> fineCost(x, wall, known, softness) + preference.applyAsDouble(x), best, edges, 60);
        }
        return best;
    }

    private double fineCost(double[] x, List<Vec3> wall, Line known, double softness) {
        Line line = lines.of(x);
        double strayed = Math.max(
                line.at(known.from()).distanceTo(known.at(known.from())),
                line.at(known.to()).distanceTo(known.at(known.to())));
        double radius = lines.roughRadius(line);
        if (!line.entersBehindWaist() || strayed > ROOM || radius <= 0) {
            return NO_CHANNEL;
        }
        // −r = τ·ln Σ exp(−dᵢ/τ), about a nearby radius so that the sum stays in range
        double farthest = radius + 0.0008 + 8 * softness;
        double sum = Double.MIN_NORMAL;
        for (Vec3 point : wall) {
            Vec3 offset = point.minus(line.through());
            double along = offset.dot(line.direction());
            double nearest = along < line.from() ? line.from() : along > line.to() ? line.to() : along;
            double distance = offset.distanceTo(line.direction().times(nearest)) - lines.flare(nearest);
            if (distance < farthest) {
                sum += Math.exp((radius - distance) / softness);
            }
        }
        return RULE_COST * lines.broken(x, line) + softness * Math.log(sum) - radius;
    }

    private static double unusual(double[] x, double ease) {
        return ANGLE_COST * (ease * square(x[2] - USUAL_CONVERGENCE) + square(x[3]));
    }

    private static double departure(double[] x, double[] from) {
        return SHIFT_COST * (square(x[0] - from[0]) + square(x[1] - from[1]))
                + TURN_COST * (square(x[2] - from[2]) + square(x[3] - from[3]));
    }

    private static double square(double x) {
        return x * x;
    }
}
