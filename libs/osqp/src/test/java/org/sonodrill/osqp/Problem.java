package org.sonodrill.osqp;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.convex.ConvexSolver;

/** A programme in dense arrays. */
final class Problem {
    static final double INFINITY = Double.POSITIVE_INFINITY;
    static final Tolerances TIGHT = new Tolerances(1e-8, 1e-8, 1e-7, 20_000);

    final double[][] p;
    final double[] q;
    final double[][] a;
    final double[] lower;
    final double[] upper;

    Problem(double[][] p, double[] q, double[][] a, double[] lower, double[] upper) {
        this.p = p;
        this.q = q;
        this.a = a;
        this.lower = lower;
        this.upper = upper;
    }

    /** Strictly convex and feasible, with equalities, ranges and one-sided rows within a band. */
    static Problem random(long seed) {
        var random = new Random(seed);
        int n = 4 + random.nextInt(14);
        int m = n + random.nextInt(n);
        int band = 1 + random.nextInt(n - 1);
        var problem = new Problem(
                new double[n][n], random.doubles(n, -5, 5).toArray(), new double[m][], new double[m], new double[m]);
        for (int k = 0; k < n; k++) {
            double[] row = bandedRow(random, n, band);
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    problem.p[i][j] += row[i] * row[j];
                }
            }
            problem.p[k][k] += 0.1;
        }
        double[] feasible = random.doubles(n, -1, 1).toArray();
        for (int i = 0; i < m; i++) {
            problem.a[i] = bandedRow(random, n, band);
            double value = dot(problem.a[i], feasible);
            boolean equality = i < n / 4;
            problem.lower[i] = equality ? value : i % 3 == 0 ? -INFINITY : value - random.nextDouble();
            problem.upper[i] = equality ? value : i % 3 == 1 ? INFINITY : value + random.nextDouble();
        }
        return problem;
    }

    private static double[] bandedRow(Random random, int n, int band) {
        double[] row = new double[n];
        int first = random.nextInt(n - band);
        for (int j = first; j <= first + band; j++) {
            row[j] = random.nextGaussian();
        }
        return row;
    }

    Osqp solver(Tolerances tolerances) {
        var solver = new Osqp(sparse(p), sparse(a), tolerances);
        solver.setLinearCost(q);
        solver.setBounds(lower, upper);
        return solver;
    }

    double[] primalOf(Osqp solver) {
        double[] x = new double[q.length];
        solver.readPrimal(x);
        return x;
    }

    double[] dualOf(Osqp solver) {
        double[] y = new double[a.length];
        solver.readDual(y);
        return y;
    }

    /** Solves by ojAlgo's active-set method, which shares nothing with ours. */
    double[] reference() {
        System.setProperty("shut.up.ojAlgo", "true");
        var model = new ExpressionsBasedModel();
        model.options.convex().algorithm(ConvexSolver.Algorithm.ACTIVE_SET);
        IntStream.range(0, q.length).forEach(j -> model.addVariable("x" + j));
        Expression cost = model.addExpression("cost").weight(1);
        for (int i = 0; i < q.length; i++) {
            cost.set(i, q[i]);
            for (int j = 0; j < q.length; j++) {
                cost.set(i, j, p[i][j] / 2);
            }
        }
        for (int i = 0; i < a.length; i++) {
            Expression row = model.addExpression("row" + i);
            for (int j : nonZeros(a[i])) {
                row.set(j, a[i][j]);
            }
            if (Double.isFinite(lower[i])) {
                row.lower(lower[i]);
            }
            if (Double.isFinite(upper[i])) {
                row.upper(upper[i]);
            }
        }
        Optimisation.Result result = model.minimise();
        if (!result.getState().isOptimal()) {
            throw new AssertionError("ojAlgo ended with " + result.getState());
        }
        return IntStream.range(0, q.length).mapToDouble(result::doubleValue).toArray();
    }

    double[] transposeTimes(double[] y) {
        return IntStream.range(0, q.length)
                .mapToDouble(j -> IntStream.range(0, y.length)
                        .mapToDouble(i -> a[i][j] * y[i])
                        .sum())
                .toArray();
    }

    static SparseMatrix sparse(double[][] dense) {
        int[][] pattern = Arrays.stream(dense).map(Problem::nonZeros).toArray(int[][]::new);
        SparseMatrix matrix = SparseMatrix.withPattern(dense[0].length, pattern);
        for (int i = 0; i < dense.length; i++) {
            for (int j : pattern[i]) {
                matrix.set(i, j, dense[i][j]);
            }
        }
        return matrix;
    }

    private static int[] nonZeros(double[] row) {
        return IntStream.range(0, row.length).filter(j -> row[j] != 0).toArray();
    }

    static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
    }
}
