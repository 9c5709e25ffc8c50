package org.sonodrill.osqp;

import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * Minimises ½xᵀPx + qᵀx subject to l ≤ Ax ≤ u by the OSQP algorithm (Stellato, Banjac, Goulart, Bemporad and Boyd).
 * A row with l = u is an equality, and a bound may be infinite.
 *
 * <p>The linear system is factorised as a band, so order the variables to keep those that share a row of A or an
 * entry of P close together. Each solve starts from the previous answer. Only the constructor allocates. One thread
 * owns a solver.
 */
public final class Osqp {
    private static final int CHECK_EVERY = 5;
    private static final int CERTIFY_EVERY = 4 * CHECK_EVERY;
    private static final int FIRST_ADAPTATION = 20;
    private static final double WORTH_REFACTORISING = 2;
    private static final double LARGEST_RHO_STEP = 100;

    final Programme programme;
    final Tolerances tolerances;
    private final Scaling scaling;
    private final Admm admm;
    private final Residuals residuals;
    private final Certificates certificates;
    private final double[] x;
    private final double[] y;
    private boolean equilibrated;
    private Status status = Status.ITERATION_LIMIT;
    private int iterations;

    /**
     * Sets up a programme with q = 0 and no bounds. The matrices are copied.
     *
     * @param p symmetric, with both triangles given; that it is positive semi-definite is not checked
     */
    public Osqp(SparseMatrix p, SparseMatrix a, Tolerances tolerances) {
        if (p.rows != p.columns || p.columns != a.columns) {
            throw new IllegalArgumentException("P must be square, with as many columns as A");
        }
        requireFinite("P", p.value, p.value.length);
        requireFinite("A", a.value, a.value.length);
        requireSymmetric(p);
        this.tolerances = tolerances;
        programme = new Programme(p, a);
        scaling = new Scaling(programme);
        admm = new Admm(scaling.scaled);
        residuals = new Residuals(scaling, admm);
        certificates = new Certificates(programme, scaling, admm);
        x = new double[programme.variables];
        y = new double[programme.rows];
    }

    public void setLinearCost(double[] q) {
        requireFinite("q", q, programme.variables);
        System.arraycopy(q, 0, programme.q, 0, q.length);
    }

    /** Sets l and u, with l ≤ u in every row. */
    public void setBounds(double[] lower, double[] upper) {
        if (lower.length != programme.rows || upper.length != programme.rows) {
            throw new IllegalArgumentException("the bounds need " + programme.rows + " entries each");
        }
        for (int i = 0; i < lower.length; i++) {
            if (!(upper[i] - lower[i] >= 0)) {
                throw new IllegalArgumentException("row " + i + " has the bounds " + lower[i] + " and " + upper[i]);
            }
        }
        System.arraycopy(lower, 0, programme.lower, 0, lower.length);
        System.arraycopy(upper, 0, programme.upper, 0, upper.length);
    }

    /** Replaces A by a matrix of the same pattern. */
    public void setConstraints(SparseMatrix a) {
        requireFinite("A", a.value, a.value.length);
        programme.a.copyValuesFrom(a);
        equilibrated = false;
    }

    /** Makes the next solve start from a guess of x and of the rows' multipliers y. */
    public void warmStart(double[] primal, double[] dual) {
        requireFinite("x", primal, x.length);
        requireFinite("y", dual, y.length);
        System.arraycopy(primal, 0, x, 0, x.length);
        System.arraycopy(dual, 0, y, 0, y.length);
    }

    /** Solves with no limit but that on iterations, and so deterministically. */
    public Status solve() {
        return solve(() -> 0, Long.MAX_VALUE);
    }

    /** Solves, but gives up within five iterations of the clock's reaching the deadline. */
    public Status solve(LongSupplier clock, long deadline) {
        scaleIn();
        status = iterate(clock, deadline);
        if (status == Status.SOLVED || status == Status.ITERATION_LIMIT || status == Status.TIME_LIMIT) {
            scaleOut();
        } else {
            // Diverged iterates would spoil the next solve.
            Arrays.fill(x, 0);
            Arrays.fill(y, 0);
            admm.resetRho();
        }
        return status;
    }

    /** Copies out x, or the certificate after {@link Status#DUAL_INFEASIBLE}. */
    public void readPrimal(double[] into) {
        System.arraycopy(status == Status.DUAL_INFEASIBLE ? certificates.dx : x, 0, into, 0, x.length);
    }

    /** Copies out y, positive at upper bounds, or the certificate after {@link Status#PRIMAL_INFEASIBLE}. */
    public void readDual(double[] into) {
        System.arraycopy(status == Status.PRIMAL_INFEASIBLE ? certificates.dy : y, 0, into, 0, y.length);
    }

    /** Returns how many iterations the last solve took. */
    public int iterations() {
        return iterations;
    }

    private Status iterate(LongSupplier clock, long deadline) {
        iterations = 0;
        int interval = FIRST_ADAPTATION;
        int nextAdaptation = interval;
        if (!admm.prepare()) {
            return Status.NUMERICAL_FAILURE;
        }
        while (iterations < tolerances.iterations()) {
            if (clock.getAsLong() >= deadline) {
                return Status.TIME_LIMIT;
            }
            do {
                admm.iterate();
            } while (++iterations % CHECK_EVERY != 0 && iterations < tolerances.iterations());
            residuals.measure(tolerances);
            double imbalance = residuals.imbalance();
            if (residuals.areSmall()) {
                return Status.SOLVED;
            } else if (!Double.isFinite(imbalance)) {
                return Status.NUMERICAL_FAILURE;
            }
            if (iterations % CERTIFY_EVERY == 0 || iterations == tolerances.iterations()) {
                if (certificates.provePrimalInfeasible(tolerances.infeasibility())) {
                    return Status.PRIMAL_INFEASIBLE;
                } else if (certificates.proveDualInfeasible(tolerances.infeasibility())) {
                    return Status.DUAL_INFEASIBLE;
                }
            }
            if (iterations >= nextAdaptation) {
                if (imbalance > WORTH_REFACTORISING || imbalance < 1 / WORTH_REFACTORISING) {
                    admm.multiplyRho(Math.max(1 / LARGEST_RHO_STEP, Math.min(imbalance, LARGEST_RHO_STEP)));
                    if (!admm.prepare()) {
                        return Status.NUMERICAL_FAILURE;
                    }
                    // The iteration converges for a fixed ρ, so changes must become rare.
                    interval += interval / 2;
                }
                nextAdaptation = iterations + interval;
            }
        }
        return Status.ITERATION_LIMIT;
    }

    private void scaleIn() {
        if (!equilibrated) {
            scaling.equilibrate();
            admm.matricesChanged();
            equilibrated = true;
        }
        scaling.scaleVectors();
        for (int j = 0; j < x.length; j++) {
            admm.x[j] = x[j] / scaling.d[j];
        }
        for (int i = 0; i < y.length; i++) {
            admm.y[i] = y[i] * scaling.c / scaling.e[i];
        }
        admm.a.times(admm.x, admm.z);
    }

    private void scaleOut() {
        for (int j = 0; j < x.length; j++) {
            x[j] = admm.x[j] * scaling.d[j];
        }
        for (int i = 0; i < y.length; i++) {
            y[i] = admm.y[i] * scaling.e[i] / scaling.c;
        }
    }

    private static void requireFinite(String name, double[] values, int length) {
        if (values.length != length) {
            throw new IllegalArgumentException(name + " needs " + length + " entries, but has " + values.length);
        }
        for (double value : values) {
            if (!Double.isFinite(value)) {
                throw new IllegalArgumentException(name + " holds " + value);
            }
        }
    }

    private static void requireSymmetric(SparseMatrix p) {
        for (int i = 0; i < p.rows; i++) {
            for (int k = p.rowStart[i]; k < p.rowStart[i + 1]; k++) {
                if (Math.abs(p.value[k] - p.get(p.column[k], i)) > 1e-12 * Math.abs(p.value[k])) {
                    throw new IllegalArgumentException("P is not symmetric at (" + i + ", " + p.column[k] + ")");
                }
            }
        }
    }
}
