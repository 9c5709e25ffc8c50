package org.sonodrill.estimator.corridor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.osqp.Osqp;
import org.sonodrill.osqp.SparseMatrix;
import org.sonodrill.osqp.Tolerances;

/**
 * Finds the line nearest the plan whose tube keeps inside the walls. A drill cannot turn in its own hole, so this one
 * programme, solved before the first cut, stands for all the sideways planning of an operation.
 */
final class LineSearch {
    static final DrillState PLAN = new DrillState(Vec3.ZERO, 0, 0);

    /** On each axis, at the entry and at the tip. */
    private static final double MAX_SHIFT_MILLIMETRES = 0.5;

    private static final double SOLVER_SLACK_MILLIMETRES = 0.01;

    /** The cost is ½‖shift‖² less this times the room gained, so 0.1 mm of room is worth 0.45 mm of shift. */
    private static final double WORTH_OF_ROOM_MILLIMETRES = 1;

    /** y and z at the entry, then at the tip, and the room gained at the tightest wall; all in millimetres. */
    private static final int UNKNOWNS = 5;

    private static final int GAIN = 4;
    private static final double REACH_METRES = Math.sqrt(2) * MAX_SHIFT_MILLIMETRES / 1000;

    /** A margin is a model's word, so none is bought with more than this of the thinnest real wall. */
    private static final double THINNING_METRES = 0.00001;

    /** The shift towards a wall, plus a weight times the gain, is limited. */
    private record Row(Walls.Wall wall, double gainWeight, double mostMetres) {}

    private LineSearch() {}

    /** Returns the nearest line that passes, as its state at the planned tip's plane. */
    static Optional<DrillState> within(Walls walls, double screwLengthMetres) {
        double lackingMetres = -walls.tightest(PLAN).spareMetres(PLAN);
        return lackingMetres > REACH_METRES
                ? Optional.empty()
                : search(walls, screwLengthMetres, 1000 * lackingMetres + SOLVER_SLACK_MILLIMETRES, 0)
                        .filter(line -> walls.tightest(line).spareMetres(line) >= 0);
    }

    /** Where no line passes, returns one that comes nearer to passing, as far as that is worth leaving the plan. */
    static DrillState towards(Walls walls, double screwLengthMetres) {
        return search(walls, screwLengthMetres, 0, WORTH_OF_ROOM_MILLIMETRES)
                .filter(line -> walls.tightest(line).spareMetres(line)
                        > walls.tightest(PLAN).spareMetres(PLAN))
                .orElse(PLAN);
    }

    /** The solver only proposes: its caller checks the line against every wall. */
    private static Optional<DrillState> search(
            Walls walls, double screwLengthMetres, double leastGainMillimetres, double worth) {
        double tightest = walls.tightest(PLAN).spareMetres(PLAN);
        double thinnest = walls.thinnestMetres(PLAN) - THINNING_METRES;
        List<Row> rows = new ArrayList<>();
        for (Walls.Wall wall : walls.all()) {
            if (wall.spareMetres(PLAN) < tightest + 2 * REACH_METRES) {
                rows.add(new Row(wall, 1, wall.spareMetres(PLAN) - tightest));
            }
            if (wall.gapMetres(PLAN) < thinnest + REACH_METRES) {
                rows.add(new Row(wall, 0, wall.gapMetres(PLAN) - thinnest - THINNING_METRES / 2));
            }
        }
        double[] shift = solve(rows, screwLengthMetres, leastGainMillimetres, worth);
        var line = new DrillState(
                Vec3.ofMillimetres(0, shift[2], shift[3]),
                (shift[3] - shift[1]) / 1000 / screwLengthMetres,
                (shift[2] - shift[0]) / 1000 / screwLengthMetres);
        return Optional.of(line)
                .filter(unused -> walls.thinnestMetres(line) >= thinnest)
                .filter(unused ->
                        Arrays.stream(shift, 0, GAIN).allMatch(value -> Math.abs(value) <= MAX_SHIFT_MILLIMETRES));
    }

    private static double[] solve(
            List<Row> walls, double screwLengthMetres, double leastGainMillimetres, double worth) {
        int rows = UNKNOWNS + walls.size();
        int[][] pattern = new int[rows][];
        Arrays.setAll(pattern, row -> row < UNKNOWNS ? new int[] {row} : new int[] {0, 1, 2, 3, GAIN});
        SparseMatrix cost = SparseMatrix.withPattern(UNKNOWNS, Arrays.copyOf(pattern, UNKNOWNS));
        SparseMatrix constraints = SparseMatrix.withPattern(UNKNOWNS, pattern);
        double[] lower = new double[rows];
        double[] upper = new double[rows];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        for (int n = 0; n < UNKNOWNS; n++) {
            cost.set(n, n, n == GAIN ? 0 : 1);
            constraints.set(n, n, 1);
            upper[n] = n == GAIN ? Double.POSITIVE_INFINITY : MAX_SHIFT_MILLIMETRES - SOLVER_SLACK_MILLIMETRES;
            lower[n] = n == GAIN ? leastGainMillimetres : -upper[n];
        }
        for (int row = UNKNOWNS; row < rows; row++) {
            Row limit = walls.get(row - UNKNOWNS);
            Walls.Wall wall = limit.wall;
            double nearEntry = -wall.xMetres() / screwLengthMetres;
            constraints.set(row, 0, nearEntry * Gauge.normalY(wall.side()));
            constraints.set(row, 1, nearEntry * Gauge.normalZ(wall.side()));
            constraints.set(row, 2, (1 - nearEntry) * Gauge.normalY(wall.side()));
            constraints.set(row, 3, (1 - nearEntry) * Gauge.normalZ(wall.side()));
            constraints.set(row, GAIN, limit.gainWeight);
            upper[row] = 1000 * limit.mostMetres;
        }
        var solver = new Osqp(cost, constraints, new Tolerances(1e-3, 1e-4, 1e-5, 4000));
        solver.setLinearCost(new double[] {0, 0, 0, 0, -worth});
        solver.setBounds(lower, upper);
        solver.solve();
        double[] shift = new double[UNKNOWNS];
        solver.readPrimal(shift);
        return shift;
    }
}
