package org.sonodrill.estimator.control;

import static org.sonodrill.estimator.control.Gains.AXES;
import static org.sonodrill.estimator.control.Gains.INPUT_WEIGHT;
import static org.sonodrill.estimator.control.Gains.PHI;
import static org.sonodrill.estimator.control.Gains.THETA;
import static org.sonodrill.estimator.control.Gains.X;
import static org.sonodrill.estimator.control.Gains.Y;
import static org.sonodrill.estimator.control.Gains.Z;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.control.Tube.Margins;
import org.sonodrill.osqp.Osqp;
import org.sonodrill.osqp.SparseMatrix;
import org.sonodrill.osqp.Status;
import org.sonodrill.osqp.Tolerances;

/**
 * The MPC problem as a quadratic programme. Its variables are z₁ − z₀ … z_H − z₀ in millimetres and milliradians, stage
 * by stage, which gives a half-bandwidth of five.
 */
final class QuadraticPlanner implements Planner {
    private static final double MILLI = 1000;
    private static final Tolerances TOLERANCES = new Tolerances(1e-4, 1e-6, 1e-7, 2000);

    /** Each row is drawn in by more than the solver's tolerance, so that an honest answer passes the check. */
    private static final double BACK_OFF = 3e-4;

    private static final double SHARE_OF_PERIOD = 0.1;

    /** A guess that turns back at full rate lies on its own tilt bound, which would leave the rows no interior. */
    private static final double TILT_ROOM_RADIANS = 1e-5;

    /** Further before the entry the funnel is metres wide, and its tangents too steep to compute with. */
    private static final double FURTHEST_TANGENT_METRES = 0.2;

    // A stage's rows: five moves, the depth, two tilts, then the polygon's sides for each point.
    private static final int DEPTH_ROW = AXES;
    private static final int TILT_ROWS = DEPTH_ROW + 1;
    private static final int SIDE_ROWS = TILT_ROWS + 2;

    private final Constraints constraints;
    private final Funnel funnel;
    private final Clock clock;
    private final int horizon;
    private final boolean withFunnel;
    private final int rowsPerStage;
    private final SparseMatrix rows;
    private final Osqp solver;
    private final double[] cost;
    private final double[] lower;
    private final double[] upper;
    private final double[] primal;
    private final double[] dual;

    private QuadraticPlanner(Constraints constraints, Clock clock, boolean withFunnel) {
        this.withFunnel = withFunnel;
        rowsPerStage = SIDE_ROWS + (withFunnel ? 2 * Polygon.SIDES : 0);
        this.constraints = constraints;
        this.clock = clock;
        funnel = constraints.problem().funnel();
        horizon = constraints.problem().horizon();
        rows = fixedRows(horizon, rowsPerStage);
        solver = new Osqp(hessian(horizon), rows, TOLERANCES);
        cost = new double[AXES * horizon];
        primal = new double[AXES * horizon];
        lower = new double[rowsPerStage * horizon];
        upper = new double[rowsPerStage * horizon];
        dual = new double[rowsPerStage * horizon];
    }

    /**
     * Returns the planners to try in turn. The funnel makes six rows in seven and seldom binds, so the first leaves
     * it out: an answer that keeps to the funnel all the same is optimal with it too.
     */
    static List<Planner> quickThenFull(Constraints constraints, Clock clock) {
        return List.of(new QuadraticPlanner(constraints, clock, false), new QuadraticPlanner(constraints, clock, true));
    }

    @Override
    public Proposal propose(long step, double[] nominal, Zone zone, double[] estimate, double[][] guess) {
        long deadline = clock.nowNanos() + Math.round(constraints.problem().periodSeconds() * SHARE_OF_PERIOD * 1e9);
        setStages(step, nominal, zone, guess);
        setCost(nominal, estimate);
        if (IntStream.range(0, lower.length).anyMatch(row -> !(lower[row] <= upper[row]))) {
            return new Proposal(Optional.empty(), 0);
        }
        Arrays.setAll(primal, j -> MILLI * (guess[j / AXES][j % AXES] - nominal[j % AXES]));
        if (withFunnel) {
            solver.setConstraints(rows);
        }
        solver.setLinearCost(cost);
        solver.setBounds(lower, upper);
        // The same stages tend to bind from one step to the next, so the multipliers are not shifted.
        solver.warmStart(primal, dual);
        Status status = solver.solve(clock::nowNanos, deadline);
        solver.readDual(dual);
        if (status == Status.PRIMAL_INFEASIBLE) {
            Arrays.fill(dual, 0);
        }
        if (status != Status.SOLVED) {
            return new Proposal(Optional.empty(), solver.iterations());
        }
        solver.readPrimal(primal);
        double[][] plan = new double[horizon][AXES];
        for (int j = 0; j < primal.length; j++) {
            plan[j / AXES][j % AXES] = nominal[j % AXES] + primal[j] / MILLI;
        }
        return new Proposal(Optional.of(plan), solver.iterations());
    }

    /** A stage's zone depends on the answer, so each takes margins that serve every depth that it can reach. */
    private void setStages(long step, double[] now, Zone zoneNow, double[][] guess) {
        Zone before = zoneNow;
        double furthest = now[X];
        for (int stage = 0; stage < horizon; stage++) {
            Zone feedZone = constraints.zoneAt(furthest + constraints.largestMove(X, before), before);
            furthest += constraints.largestMove(X, feedZone);
            double nearest = now[X] - (furthest - now[X]);
            Zone zone = feedZone == Zone.OUTSIDE ? Zone.OUTSIDE : constraints.zoneAt(nearest, Zone.ENTERING);
            setMoves(stage, feedZone, constraints.margins(before, step + stage));
            setState(stage, now, guess[stage], constraints.margins(zone, step + stage + 1));
            before = zone;
        }
    }

    private void setMoves(int stage, Zone zone, Margins margins) {
        for (int axis = 0; axis < AXES; axis++) {
            double move = constraints.largestMove(axis, zone);
            double input = Gains.inputBound(axis);
            bound(
                    stage * rowsPerStage + axis,
                    Math.max(-move, -input - margins.inputLow(axis)),
                    Math.min(move, input - margins.inputHigh(axis)));
        }
    }

    private void setState(int stage, double[] now, double[] guess, Margins margins) {
        int row = stage * rowsPerStage;
        double tilt = Constraints.tiltBound(guess) + TILT_ROOM_RADIANS;
        bound(row + DEPTH_ROW, Double.NEGATIVE_INFINITY, -margins.stateHigh(X) - now[X]);
        bound(row + TILT_ROWS, -tilt - now[THETA], tilt - now[THETA]);
        bound(row + TILT_ROWS + 1, -tilt - now[PHI], tilt - now[PHI]);
        if (withFunnel) {
            setFunnel(stage, now, guess, tilt, margins);
        }
    }

    private void setFunnel(int stage, double[] now, double[] guess, double tilt, Margins margins) {
        int row = stage * rowsPerStage + SIDE_ROWS;
        int column = stage * AXES;
        for (Point point : Point.values()) {
            // The radius is convex in depth, so its tangent at the guess lies inside the funnel everywhere.
            double lever = point.leverMetres(funnel.screwLengthMetres());
            double ahead = lever + margins.stateHigh(X);
            double touch = Math.max(guess[X] + ahead, -funnel.screwLengthMetres() - FURTHEST_TANGENT_METRES);
            double slope = Polygon.APOTHEM * funnel.slopeAt(touch);
            double room = Polygon.APOTHEM * funnel.radiusAt(touch)
                    + slope * (now[X] + ahead - touch)
                    - Constraints.remainderMetres(lever, tilt, margins);
            double unit = 1 / Math.sqrt(1 + slope * slope);
            for (int side = 0; side < Polygon.SIDES; side++, row++) {
                double y = unit * Polygon.normalY(side);
                double z = unit * Polygon.normalZ(side);
                rows.set(row, column + X, -unit * slope);
                rows.set(row, column + Y, y);
                rows.set(row, column + Z, z);
                if (point == Point.AHEAD) {
                    rows.set(row, column + THETA, lever * z);
                    rows.set(row, column + PHI, lever * y);
                }
                double offset = y * (now[Y] + lever * now[PHI]) + z * (now[Z] + lever * now[THETA]);
                bound(row, Double.NEGATIVE_INFINITY, unit * (room - margins.towards(point, side)) - offset);
            }
        }
    }

    private void bound(int row, double low, double high) {
        lower[row] = MILLI * low + BACK_OFF;
        upper[row] = MILLI * high - BACK_OFF;
    }

    /** The cost is on x̄ᵢ = zᵢ + dᵢ and uᵢ = vᵢ + K·dᵢ, where d₀ = x̂ − z₀ and dᵢ₊₁ = (I + K)·dᵢ. */
    private void setCost(double[] nominal, double[] estimate) {
        for (int axis = 0; axis < AXES; axis++) {
            double k = Gains.feedback(axis);
            double d = estimate[axis] - nominal[axis];
            for (int stage = 0; stage < horizon; stage++) {
                double next = (1 + k) * d;
                double fromInputs = INPUT_WEIGHT * k * (stage + 1 < horizon ? d - next : d);
                cost[stage * AXES + axis] =
                        MILLI * (weight(axis, stage, horizon) * (nominal[axis] + next) + fromInputs);
                d = next;
            }
        }
    }

    private static double weight(int axis, int stage, int horizon) {
        return stage + 1 < horizon ? Gains.stateWeight(axis) : Gains.terminalWeight(axis);
    }

    private static SparseMatrix hessian(int horizon) {
        int size = AXES * horizon;
        int[][] pattern = new int[size][];
        Arrays.setAll(
                pattern,
                j -> IntStream.of(j - AXES, j, j + AXES)
                        .filter(c -> c >= 0 && c < size)
                        .toArray());
        SparseMatrix p = SparseMatrix.withPattern(size, pattern);
        for (int j = 0; j < size; j++) {
            int movesTouching = j + AXES < size ? 2 : 1;
            for (int c : pattern[j]) {
                p.set(
                        j,
                        c,
                        c == j ? weight(j % AXES, j / AXES, horizon) + movesTouching * INPUT_WEIGHT : -INPUT_WEIGHT);
            }
        }
        return p;
    }

    /** Returns the pattern of all rows, with the values of those that never change. */
    private static SparseMatrix fixedRows(int horizon, int rowsPerStage) {
        List<int[]> pattern = new ArrayList<>();
        for (int first = 0; first < AXES * horizon; first += AXES) {
            for (int j = first; j < first + AXES; j++) {
                pattern.add(first == 0 ? new int[] {j} : new int[] {j - AXES, j});
            }
            pattern.add(new int[] {first + X});
            pattern.add(new int[] {first + THETA});
            pattern.add(new int[] {first + PHI});
            for (int side = 0; side < rowsPerStage - SIDE_ROWS; side++) {
                pattern.add(IntStream.range(first, first + (side < Polygon.SIDES ? THETA : AXES))
                        .toArray());
            }
        }
        SparseMatrix a = SparseMatrix.withPattern(AXES * horizon, pattern.toArray(int[][]::new));
        for (int row = 0; row < pattern.size(); row++) {
            int[] columns = pattern.get(row);
            for (int n = 0; row % rowsPerStage < SIDE_ROWS && n < columns.length; n++) {
                a.set(row, columns[n], n + 1 == columns.length ? 1 : -1);
            }
        }
        return a;
    }
}
