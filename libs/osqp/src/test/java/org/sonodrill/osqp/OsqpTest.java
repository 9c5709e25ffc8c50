package org.sonodrill.osqp;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.osqp.Problem.INFINITY;
import static org.sonodrill.osqp.Problem.TIGHT;
import static org.sonodrill.osqp.Problem.dot;
import static org.sonodrill.osqp.Problem.sparse;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class OsqpTest {
    @Test
    void agreesWithAnActiveSetSolverOnRandomProblems() {
        for (int seed = 0; seed < 60; seed++) {
            Problem problem = Problem.random(seed);
            Osqp solver = problem.solver(TIGHT);

            assertEquals(Status.SOLVED, solver.solve(), "seed " + seed);
            assertArrayEquals(problem.reference(), problem.primalOf(solver), 1e-5, "seed " + seed);
        }
    }

    @Test
    void itsMultipliersProveTheAnswerOptimal() {
        for (int seed = 100; seed < 400; seed++) {
            Problem problem = Problem.random(seed);
            Osqp solver = problem.solver(TIGHT);
            assertEquals(Status.SOLVED, solver.solve(), "seed " + seed);
            double[] x = problem.primalOf(solver);
            double[] y = problem.dualOf(solver);

            double[] aty = problem.transposeTimes(y);
            for (int j = 0; j < x.length; j++) {
                assertEquals(0, dot(problem.p[j], x) + problem.q[j] + aty[j], 1e-5, "seed " + seed);
            }
            for (int i = 0; i < y.length; i++) {
                double row = dot(problem.a[i], x);
                assertTrue(row > problem.lower[i] - 1e-6 && row < problem.upper[i] + 1e-6, "seed " + seed);
                if (Math.abs(y[i]) > 1e-9) {
                    assertEquals(y[i] > 0 ? problem.upper[i] : problem.lower[i], row, 1e-6, "seed " + seed);
                }
            }
        }
    }

    @Test
    void findsTheSameAnswerInUnitsThatDifferByFourOrders() {
        for (int seed = 0; seed < 20; seed++) {
            Problem problem = Problem.random(seed);
            Osqp plain = problem.solver(TIGHT);
            assertEquals(Status.SOLVED, plain.solve());
            var random = new Random(seed);
            double[] unit = random.doubles(problem.q.length, -2, 2)
                    .map(e -> Math.pow(10, e))
                    .toArray();
            for (int j = 0; j < unit.length; j++) {
                problem.q[j] *= unit[j];
                for (int k = 0; k < unit.length; k++) {
                    problem.p[j][k] *= unit[j] * unit[k];
                }
            }
            for (int i = 0; i < problem.a.length; i++) {
                double rowUnit = Math.pow(10, random.nextDouble(-2, 2));
                problem.lower[i] *= rowUnit;
                problem.upper[i] *= rowUnit;
                for (int j = 0; j < unit.length; j++) {
                    problem.a[i][j] *= rowUnit * unit[j];
                }
            }
            Osqp scaled = problem.solver(TIGHT);

            assertEquals(Status.SOLVED, scaled.solve(), "seed " + seed);
            double[] x = problem.primalOf(scaled);
            Arrays.setAll(x, j -> x[j] * unit[j]);
            assertArrayEquals(problem.primalOf(plain), x, 1e-3, "seed " + seed);
        }
    }

    @Test
    void solvesALinearProgramme() {
        var problem = new Problem(
                new double[2][2],
                new double[] {-1, -1},
                new double[][] {{1, 2}, {3, 1}, {1, -1}},
                new double[] {-INFINITY, -INFINITY, -INFINITY},
                new double[] {4, 6, INFINITY});
        Osqp solver = problem.solver(TIGHT);

        assertEquals(Status.SOLVED, solver.solve());
        assertArrayEquals(new double[] {1.6, 1.2}, problem.primalOf(solver), 1e-6);
    }

    @Test
    void afterEveryUpdateAnswersAsANewSolverWould() {
        Problem problem = Problem.random(7);
        Osqp reused = problem.solver(TIGHT);
        var random = new Random(7);
        for (int round = 0; round < 40; round++) {
            int row = random.nextInt(problem.a.length);
            switch (round % 4) {
                case 0 -> Arrays.setAll(problem.q, j -> 3 * random.nextGaussian());
                case 1 -> problem.upper[row % 2] += 0.1; // An equality becomes a range.
                case 2 -> problem.lower[row] = -INFINITY;
                default -> Arrays.setAll(problem.a[row], j -> problem.a[row][j] * random.nextDouble(0.9, 1.1));
            }
            reused.setLinearCost(problem.q);
            reused.setBounds(problem.lower, problem.upper);
            if (round % 4 == 3) {
                reused.setConstraints(sparse(problem.a));
            }

            assertEquals(Status.SOLVED, reused.solve(), "round " + round);
            assertArrayEquals(problem.reference(), problem.primalOf(reused), 1e-5, "round " + round);
        }
    }

    @Test
    void provesThatContradictoryRowsHaveNoSolutionAndThenRecovers() {
        for (int seed = 0; seed < 40; seed++) {
            Problem problem = Problem.random(seed);
            int last = problem.a.length - 1;
            Arrays.setAll(problem.a[last], j -> 2 * problem.a[0][j]);
            problem.lower[last] = 2 * problem.upper[0] + 0.5;
            problem.upper[last] = INFINITY;
            Osqp solver = problem.solver(TIGHT);

            assertEquals(Status.PRIMAL_INFEASIBLE, solver.solve(), "seed " + seed);
            double[] y = problem.dualOf(solver);
            assertArrayEquals(new double[problem.q.length], problem.transposeTimes(y), 1e-6);
            double support = 0;
            for (int i = 0; i < y.length; i++) {
                support += y[i] == 0 ? 0 : y[i] * (y[i] > 0 ? problem.upper[i] : problem.lower[i]);
            }
            assertTrue(support < -1e-3, "seed " + seed + ": " + support);

            problem.lower[last] -= 1;
            solver.setBounds(problem.lower, problem.upper);
            assertEquals(Status.SOLVED, solver.solve(), "seed " + seed);
        }
    }

    @Test
    void givesTheDirectionInWhichAnUnboundedCostFalls() {
        var problem = new Problem(
                new double[][] {{1, -1}, {-1, 1}},
                new double[] {-1, 0},
                new double[][] {{1, 0}, {1, -1}},
                new double[] {0, -2},
                new double[] {INFINITY, 2});
        Osqp solver = problem.solver(TIGHT);

        assertEquals(Status.DUAL_INFEASIBLE, solver.solve());
        assertArrayEquals(new double[] {1, 1}, problem.primalOf(solver), 1e-6);
    }

    @Test
    void stopsAtItsDeadlineAndCanCarryOn() {
        Problem problem = Problem.random(3);
        Osqp solver = problem.solver(TIGHT);
        var ticks = new AtomicLong();

        assertEquals(Status.TIME_LIMIT, solver.solve(ticks::getAndIncrement, 2));
        assertEquals(10, solver.iterations());
        assertEquals(Status.TIME_LIMIT, solver.solve(ticks::get, 2));
        assertEquals(0, solver.iterations());
        assertEquals(Status.SOLVED, solver.solve());
    }

    @Test
    void stopsAtItsIterationLimit() {
        Osqp solver = Problem.random(3).solver(new Tolerances(1e-8, 1e-8, 1e-7, 7));

        assertEquals(Status.ITERATION_LIMIT, solver.solve());
        assertEquals(7, solver.iterations());
    }

    @Test
    void aWarmStartSavesMostIterations() {
        int cold = 0;
        int warm = 0;
        for (int seed = 0; seed < 20; seed++) {
            Problem problem = Problem.random(seed);
            Osqp first = problem.solver(TIGHT);
            assertEquals(Status.SOLVED, first.solve());
            Osqp second = problem.solver(new Tolerances(1e-6, 1e-6, 1e-7, 20_000));
            Osqp third = problem.solver(new Tolerances(1e-6, 1e-6, 1e-7, 20_000));
            second.warmStart(problem.primalOf(first), problem.dualOf(first));

            assertEquals(Status.SOLVED, second.solve());
            assertEquals(Status.SOLVED, third.solve());
            warm += second.iterations();
            cold += third.iterations();
        }
        assertTrue(10 * warm < cold, warm + " against " + cold);
    }

    @Test
    void updatesAndSolvesAllocateNothing() {
        Problem problem = Problem.random(5);
        Osqp solver = problem.solver(TIGHT);
        SparseMatrix a = sparse(problem.a);
        double[] x = new double[problem.q.length];
        double[] y = new double[problem.a.length];
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        // Loading and compiling allocate now and then, so the quietest round counts.
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 10; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            solver.setConstraints(a);
            solver.setLinearCost(problem.q);
            solver.setBounds(problem.lower, problem.upper);
            solver.warmStart(x, y);
            Status status = solver.solve();
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            assertEquals(Status.SOLVED, status);
        }
        assertEquals(0, least);
    }

    @Test
    void reportsACostThatCurvesDownwards() {
        var problem = new Problem(
                new double[][] {{-1}}, new double[1], new double[][] {{1}}, new double[] {-1}, new double[] {1});

        assertEquals(Status.NUMERICAL_FAILURE, problem.solver(TIGHT).solve());
    }

    @Test
    void refusesDataThatMakesNoSense() {
        SparseMatrix identity = sparse(new double[][] {{1, 0}, {0, 1}});
        SparseMatrix triangle = sparse(new double[][] {{1, 1}, {0, 1}});
        var solver = new Osqp(identity, identity, TIGHT);
        Class<IllegalArgumentException> refused = IllegalArgumentException.class;

        assertThrows(refused, () -> new Osqp(triangle, identity, TIGHT));
        assertThrows(refused, () -> new Osqp(identity, sparse(new double[][] {{1}}), TIGHT));
        assertThrows(refused, () -> solver.setConstraints(triangle));
        assertThrows(refused, () -> solver.setLinearCost(new double[] {0, Double.NaN}));
        assertThrows(refused, () -> solver.setLinearCost(new double[3]));
        assertThrows(refused, () -> solver.setBounds(new double[] {0, 1}, new double[2]));
        assertThrows(refused, () -> solver.setBounds(new double[] {0, INFINITY}, new double[] {0, INFINITY}));
        assertThrows(refused, () -> identity.set(0, 1, 2));
        assertThrows(refused, () -> SparseMatrix.withPattern(2, new int[][] {{1, 0}}));
    }
}
