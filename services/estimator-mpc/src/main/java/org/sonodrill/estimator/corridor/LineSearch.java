package org.sonodrill.estimator.corridor;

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
    private static final double MOST_SHIFT_MILLIMETRES = 0.5;

    private static final double SOLVER_SLACK_MILLIMETRES = 0.01;

    /** y and z at the entry, then at the tip, in millimetres. */
    private static final int UNKNOWNS = 4;

    private LineSearch() {}

    /** Returns the line's state at the planned tip's plane. The solver proposes it, and a separate check decides. */
    static Optional<DrillState> within(Walls walls, double screwLengthMetres) {
        double reachMetres = Math.sqrt(2) * MOST_SHIFT_MILLIMETRES / 1000;
        if (walls.tightest(PLAN).spareMetres(PLAN) < -reachMetres) {
            return Optional.empty();
        }
        List<Walls.Wall> near = walls.all().stream()
                .filter(wall -> wall.spareMetres(PLAN) < reachMetres)
                .toList();
        double[] shift = solve(near, screwLengthMetres);
        var line = new DrillState(
                Vec3.ofMillimetres(0, shift[2], shift[3]),
                (shift[3] - shift[1]) / 1000 / screwLengthMetres,
                (shift[2] - shift[0]) / 1000 / screwLengthMetres);
        boolean passes = Arrays.stream(shift).allMatch(value -> Math.abs(value) <= MOST_SHIFT_MILLIMETRES)
                && walls.tightest(line).spareMetres(line) >= 0;
        return passes ? Optional.of(line) : Optional.empty();
    }

    private static double[] solve(List<Walls.Wall> walls, double screwLengthMetres) {
        int rows = UNKNOWNS + walls.size();
        int[][] pattern = new int[rows][];
        Arrays.setAll(pattern, row -> row < UNKNOWNS ? new int[] {row} : new int[] {0, 1, 2, 3});
        SparseMatrix cost = SparseMatrix.withPattern(UNKNOWNS, Arrays.copyOf(pattern, UNKNOWNS));
        SparseMatrix constraints = SparseMatrix.withPattern(UNKNOWNS, pattern);
        double[] lower = new double[rows];
        double[] upper = new double[rows];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        for (int n = 0; n < UNKNOWNS; n++) {
            cost.set(n, n, 1);
            constraints.set(n, n, 1);
            upper[n] = MOST_SHIFT_MILLIMETRES - SOLVER_SLACK_MILLIMETRES;
            lower[n] = -upper[n];
        }
        for (int row = UNKNOWNS; row < rows; row++) {
            Walls.Wall wall = walls.get(row - UNKNOWNS);
            double nearEntry = -wall.xMetres() / screwLengthMetres;
            constraints.set(row, 0, nearEntry * Gauge.normalY(wall.side()));
            constraints.set(row, 1, nearEntry * Gauge.normalZ(wall.side()));
            constraints.set(row, 2, (1 - nearEntry) * Gauge.normalY(wall.side()));
            constraints.set(row, 3, (1 - nearEntry) * Gauge.normalZ(wall.side()));
            upper[row] = 1000 * wall.spareMetres(PLAN) - SOLVER_SLACK_MILLIMETRES;
        }
        var solver = new Osqp(cost, constraints, new Tolerances(1e-3, 1e-4, 1e-5, 4000));
        solver.setLinearCost(new double[UNKNOWNS]);
        solver.setBounds(lower, upper);
        solver.solve();
        double[] shift = new double[UNKNOWNS];
        solver.readPrimal(shift);
        return shift;
    }
}
