package org.sonodrill.osqp;

import java.util.Arrays;
import java.util.List;
import org.sonodrill.benchmarks.Figures;

/** A copy of the problem that a solver was last given, with the guess from which it started. */
public final class PosedProblem {
    /** A matrix in compressed rows. */
    @SuppressWarnings("ArrayRecordComponent") // Only written out.
    public record Rows(int columns, int[] rowStart, int[] column, double[] value) {}

    /** An infinite bound is written as the string "Infinity". */
    @SuppressWarnings("ArrayRecordComponent")
    public record Data(Rows p, Rows a, double[] q, double[] lower, double[] upper, double[] guess) {}

    /** The seconds hold one entry for each problem in each timed pass. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Solved(Tolerances tolerances, List<Data> problems, double[][] answers, double[][] seconds) {}

    private final Programme copy;
    private final Tolerances tolerances;
    private final double[] guess;

    public PosedProblem(Osqp solver, double[] guess) {
        Programme posed = solver.programme;
        copy = new Programme(posed.p, posed.a);
        System.arraycopy(posed.q, 0, copy.q, 0, posed.variables);
        System.arraycopy(posed.lower, 0, copy.lower, 0, posed.rows);
        System.arraycopy(posed.upper, 0, copy.upper, 0, posed.rows);
        tolerances = solver.tolerances;
        this.guess = guess.clone();
    }

    /** Solves problems of one pattern in turn, each from its guess and the last multipliers. Updates are timed too. */
    public static Solved solve(List<PosedProblem> problems, int warmUpPasses, int timedPasses) {
        PosedProblem first = problems.get(0);
        double[][] answers = new double[problems.size()][first.copy.variables];
        double[][] seconds = new double[timedPasses][problems.size()];
        boolean matrixChanges = problems.stream().anyMatch(p -> !Arrays.equals(p.copy.a.value, first.copy.a.value));
        for (int pass = -warmUpPasses; pass < timedPasses; pass++) {
            var solver = new Osqp(first.copy.p, first.copy.a, first.tolerances);
            double[] dual = new double[first.copy.rows];
            for (int n = 0; n < problems.size(); n++) {
                long start = System.nanoTime();
                problems.get(n).solveWith(solver, matrixChanges, answers[n], dual);
                seconds[Math.max(0, pass)][n] = Figures.secondsSince(start);
            }
        }
        return new Solved(
                first.tolerances, problems.stream().map(PosedProblem::data).toList(), answers, seconds);
    }

    private void solveWith(Osqp solver, boolean matrixChanges, double[] answer, double[] dual) {
        if (matrixChanges) {
            solver.setConstraints(copy.a);
        }
        solver.setLinearCost(copy.q);
        solver.setBounds(copy.lower, copy.upper);
        solver.warmStart(guess, dual);
        Status status = solver.solve();
        if (status != Status.SOLVED) {
            throw new IllegalStateException("a problem of the run ends with " + status);
        }
        solver.readPrimal(answer);
        solver.readDual(dual);
    }

    private Data data() {
        return new Data(rows(copy.p), rows(copy.a), copy.q, copy.lower, copy.upper, guess);
    }

    private static Rows rows(SparseMatrix matrix) {
        return new Rows(matrix.columns, matrix.rowStart, matrix.column, matrix.value);
    }
}
