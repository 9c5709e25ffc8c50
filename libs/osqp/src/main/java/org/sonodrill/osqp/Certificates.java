package org.sonodrill.osqp;

/** Tests the iterates' last changes as proofs that there is no solution, on the caller's own data. */
final class Certificates {
    /** The candidates, with a largest entry of one. */
    final double[] dx;

    final double[] dy;

    private final Programme programme;
    private final Scaling scaling;
    private final Admm admm;
    private final double[] perVariable;
    private final double[] perRow;

    Certificates(Programme programme, Scaling scaling, Admm admm) {
        this.programme = programme;
        this.scaling = scaling;
        this.admm = admm;
        dx = new double[programme.variables];
        dy = new double[programme.rows];
        perVariable = new double[programme.variables];
        perRow = new double[programme.rows];
    }

    /** Aᵀy = 0 and uᵀy₊ + lᵀy₋ < 0. */
    boolean provePrimalInfeasible(double tolerance) {
        for (int i = 0; i < dy.length; i++) {
            dy[i] = Double.isInfinite(boundFacing(i, admm.dy[i])) ? 0 : scaling.e[i] * admm.dy[i];
        }
        if (!normalise(dy)) {
            return false;
        }
        double support = 0;
        for (int i = 0; i < dy.length; i++) {
            support += dy[i] == 0 ? 0 : dy[i] * boundFacing(i, dy[i]);
        }
        if (!(support < -tolerance)) {
            return false;
        }
        programme.a.transposeTimes(dy, perVariable);
        return vanishes(perVariable, tolerance);
    }

    /** Px = 0, qᵀx < 0, and Ax points at no finite bound. */
    boolean proveDualInfeasible(double tolerance) {
        double descent = 0;
        for (int j = 0; j < dx.length; j++) {
            dx[j] = scaling.d[j] * admm.dx[j];
        }
        if (!normalise(dx)) {
            return false;
        }
        for (int j = 0; j < dx.length; j++) {
            descent += programme.q[j] * dx[j];
        }
        programme.p.times(dx, perVariable);
        if (!(descent < -tolerance && vanishes(perVariable, tolerance))) {
            return false;
        }
        programme.a.times(dx, perRow);
        for (int i = 0; i < perRow.length; i++) {
            if (Math.abs(perRow[i]) > tolerance && Double.isFinite(boundFacing(i, perRow[i]))) {
                return false;
            }
        }
        return true;
    }

    private double boundFacing(int row, double direction) {
        return direction > 0 ? programme.upper[row] : programme.lower[row];
    }

    private static boolean vanishes(double[] v, double tolerance) {
        return largest(v) <= tolerance;
    }

    private static boolean normalise(double[] v) {
        double size = largest(v);
        if (!(size > 0)) {
            return false;
        }
        for (int i = 0; i < v.length; i++) {
            v[i] /= size;
        }
        return true;
    }

    private static double largest(double[] v) {
        double size = 0;
        for (double entry : v) {
            size = Math.max(size, Math.abs(entry));
        }
        return size;
    }
}
