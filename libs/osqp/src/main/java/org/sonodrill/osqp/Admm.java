package org.sonodrill.osqp;

/** The iteration on the scaled programme, with its iterates and step sizes. */
final class Admm {
    private static final double SIGMA = 1e-6;
    private static final double ALPHA = 1.6;
    private static final double FIRST_RHO = 0.1;
    private static final double LEAST_RHO = 1e-6;
    private static final double GREATEST_RHO = 1e6;
    private static final double EQUALITY_WEIGHT = 1e3;

    final double[] x;
    final double[] y;
    final double[] z;

    /** The last changes of x and y. They converge to a certificate if there is no solution. */
    final double[] dx;

    final double[] dy;

    final Columns a;

    private final Programme programme;
    private final BandedSystem system;
    private final double[] rowRho;
    private final double[] xTilde;
    private final double[] zTilde;
    private double rho = FIRST_RHO;
    private boolean factorised;

    Admm(Programme programme) {
        this.programme = programme;
        a = new Columns(programme.a);
        system = new BandedSystem(programme.p, programme.a);
        x = new double[programme.variables];
        dx = new double[programme.variables];
        xTilde = new double[programme.variables];
        y = new double[programme.rows];
        z = new double[programme.rows];
        dy = new double[programme.rows];
        zTilde = new double[programme.rows];
        rowRho = new double[programme.rows];
    }

    void matricesChanged() {
        a.refresh();
        factorised = false;
    }

    void resetRho() {
        rho = FIRST_RHO;
    }

    void multiplyRho(double factor) {
        rho = Math.max(LEAST_RHO, Math.min(rho * factor, GREATEST_RHO));
    }

    /** Gives each row the ρ of its kind, and factorises if anything changed. Returns false if that fails. */
    boolean prepare() {
        for (int i = 0; i < rowRho.length; i++) {
            double width = programme.upper[i] - programme.lower[i];
            boolean free = Double.isInfinite(programme.lower[i]) && Double.isInfinite(programme.upper[i]);
            double wanted = free ? LEAST_RHO : width < 1e-9 ? EQUALITY_WEIGHT * rho : rho;
            factorised &= wanted == rowRho[i];
            rowRho[i] = wanted;
        }
        factorised = factorised || system.factorise(programme.p, SIGMA, programme.a, rowRho);
        return factorised;
    }

    void iterate() {
        // (P + σI + AᵀρA)·x̃ = σx − q + Aᵀ(ρz − y)
        for (int i = 0; i < z.length; i++) {
            zTilde[i] = rowRho[i] * z[i] - y[i];
        }
        a.transposeTimes(zTilde, xTilde);
        for (int j = 0; j < x.length; j++) {
            xTilde[j] += SIGMA * x[j] - programme.q[j];
        }
        system.solve(xTilde);
        a.times(xTilde, zTilde);
        for (int j = 0; j < x.length; j++) {
            dx[j] = ALPHA * (xTilde[j] - x[j]);
            x[j] += dx[j];
        }
        for (int i = 0; i < z.length; i++) {
            double relaxed = ALPHA * zTilde[i] + (1 - ALPHA) * z[i];
            double free = relaxed + y[i] / rowRho[i];
            z[i] = free > programme.upper[i]
                    ? programme.upper[i]
                    : free < programme.lower[i] ? programme.lower[i] : free;
            dy[i] = rowRho[i] * (relaxed - z[i]);
            y[i] += dy[i];
        }
    }
}
