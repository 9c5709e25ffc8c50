package org.sonodrill.planning.screw;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.apiguardian.api.API;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.screw.Trajectories.Line;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Mask;
import org.sonodrill.planning.shape.NelderMead;
import org.sonodrill.planning.shape.Vertebra;

/** Finds the widest straight corridor among the {@link Trajectories} through a pedicle. Costs are metres of its radius. */
@API(status = INTERNAL)
public final class ScrewSearch {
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

    /** Cortex within about this of the nearest counts too, which gives the cost a slope everywhere. */
    private static final double SOFTNESS = 0.00015;

    /** How far a line may move in one round of polishing. */
    private static final double ROOM = 0.003;

    /** An entry on the steepest slope must gain this over one that the bit meets squarely, if the bit can skid. */
    private static final double SKID_COST = 0.0004;

    private static final double NO_CORRIDOR = 1;

    private final Volume labels;
    private final int label;
    private final Vertebra vertebra;
    private final Trajectories lines;
    private final Isthmus isthmus;
    private final Aim aim;

    private ScrewSearch(Volume labels, int label, Vertebra vertebra, Isthmus isthmus, Trajectories lines, Aim aim) {
        this.labels = labels;
        this.label = label;
        this.vertebra = vertebra;
        this.isthmus = isthmus;
        this.lines = lines;
        this.aim = aim;
    }

    /** Prepares a pedicle for any number of searches. */
    public static ScrewSearch of(Volume labels, int label, Vertebra vertebra, Side side) {
        Isthmus isthmus = Isthmus.of(vertebra, side, label);
        var lines = new Trajectories(labels, label, vertebra, side, isthmus.planeMetres());
        return new ScrewSearch(labels, label, vertebra, isthmus, lines, Aim.lumbar(/* bitSkids= */ false));
    }

    /** Searches once, for a lone lumbar screw and the usual drill. */
    public static Optional<ScrewAxis> widest(Volume labels, int label, Vertebra vertebra, Side side, boolean bitSkids) {
        return of(labels, label, vertebra, side).widest(Aim.lumbar(bitSkids));
    }

    /** Returns the corridor from its entry to a little past the middle of the body, or none if there is no pedicle. */
    public Optional<ScrewAxis> widest(Aim wanted) {
        var search = new ScrewSearch(labels, label, vertebra, isthmus, lines, wanted);
        return search.coarseSearch(isthmus.places())
                .map(search::refine)
                .map(x -> lines.of(x).axis());
    }

    /** Polishes the best line at each convergence, since a pedicle may have a second, lesser corridor. */
    private Optional<double[]> coarseSearch(List<Vec3> places) {
        List<double[]> polished = new ArrayList<>();
        double turn = Math.toRadians(5);
        for (int convergence = 0; convergence <= Math.round(aim.maxConvergenceRadians() / turn); convergence++) {
            double[] best = new double[0];
            double least = NO_CORRIDOR;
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
            if (least < NO_CORRIDOR) {
                polished.add(NelderMead.minimise(
                        this::roughCost, best, new double[] {0.001, 0.001, turn / 2, turn / 2}, 60));
            }
        }
        // The field may miss a notch of one voxel, so the exact wall picks the winner.
        return polished.stream()
                .filter(x -> lines.roughRadius(lines.of(x)) > 0)
                .map(x -> Map.entry(
                        x,
                        roughCost(x)
                                + Math.max(
                                        0,
                                        lines.roughRadius(lines.of(x)) - aim.drillDiameterMetres() / 2 - clearance(x))))
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey);
    }

    private double roughCost(double[] x) {
        Line line = lines.of(x);
        return line.entersBehindIsthmus()
                ? RULE_COST * violation(x, line) + angleCost(x, 0.5) / 2 - lines.roughRadius(line) + skidCost(line)
                : NO_CORRIDOR;
    }

    /**
     * The widest line may hang on one voxel, and swing by degrees when that voxel changes. So a blurred wall sets the
     * angles, and the exact wall then centres the line. If that is clearly narrower than the widest line, it moves
     * towards that one until it no longer is.
     */
    private double[] refine(double[] start) {
        double wall = lines.roughRadius(lines.of(start)) - aim.drillDiameterMetres() / 2;
        double ease = square(Math.max(0, Math.min(1, wall / THICK_WALL)));
        double[] shaped = polish(
                start,
                (stretch, reach) -> BlurredCortex.near(vertebra.field(), stretch, reach),
                SOFTNESS,
                x -> angleCost(x, ease));
        double[] steady = polish(shaped, this::exactWall, SOFTNESS / 8, x -> departureCost(x, shaped));
        double[] widest = polish(start, this::exactWall, SOFTNESS / 8, x -> angleCost(x, ease) / 4);
        double most = clearance(widest);
        double enough = Math.min(most, Math.max(BoneCorridor.MIN_WALL, most - SPARE));
        for (int step = 0; step < 8; step++) {
            double[] between = NelderMead.between(steady, widest, step / 8.0);
            Line line = lines.of(between);
            // Halfway between two good lines may lie a process or a neighbour.
            if (violation(between, line) <= violation(widest, lines.of(widest)) + SPARE
                    && clearance(between) >= enough) {
                return between;
            }
        }
        return widest;
    }

    private List<Vec3> exactWall(ScrewAxis stretch, double reachMetres) {
        return new Cortex(Mask.of(labels, label), stretch, reachMetres).points();
    }

    private double clearance(double[] x) {
        return BoneCorridor.of(labels, label, lines.of(x).axis()).clearanceMetres(aim.drillDiameterMetres());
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
            best = NelderMead.minimise(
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
        if (!line.entersBehindIsthmus() || strayed > ROOM || radius <= 0) {
            return NO_CORRIDOR;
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
        return RULE_COST * violation(x, line) + softness * Math.log(sum) - radius + skidCost(line);
    }

    private double violation(double[] x, Line line) {
        return lines.violation(x, line, aim) + aim.cost().applyAsDouble(line.axis()) / RULE_COST;
    }

    private double skidCost(Line line) {
        return aim.bitSkids() ? SKID_COST * lines.steepness(line) : 0;
    }

    private double angleCost(double[] x, double ease) {
        return ANGLE_COST * (ease * square(x[2] - aim.usualConvergenceRadians()) + square(x[3]));
    }

    private static double departureCost(double[] x, double[] from) {
        return SHIFT_COST * (square(x[0] - from[0]) + square(x[1] - from[1]))
                + TURN_COST * (square(x[2] - from[2]) + square(x[3] - from[3]));
    }

    private static double square(double x) {
        return x * x;
    }
}
