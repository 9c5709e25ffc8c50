package org.sonodrill.osqp;

/** How far the iterates are from optimal: Ax − z and Px + q + Aᵀy. */
final class Residuals {
    private static final double TINY = 1e-30;

    private final Scaling scaling;
    private final Admm admm;
    private final double[] ax;
    private final double[] px;
    private final double[] aty;
    private boolean small;
    private double imbalance;

    Residuals(Scaling scaling, Admm admm) {
        this.scaling = scaling;
        this.admm = admm;
        ax = new double[admm.z.length];
        px = new double[admm.x.length];
        aty = new double[admm.x.length];
    }

    void measure(Tolerances tolerances) {
        Programme scaled = scaling.scaled;
        admm.a.times(admm.x, ax);
        scaled.p.times(admm.x, px);
        admm.a.transposeTimes(admm.y, aty);
        double primal = 0;
        double primalSize = 0;
        for (int i = 0; i < ax.length; i++) {
            double unscale = 1 / scaling.e[i];
            primal = larger(primal, Math.abs(ax[i] - admm.z[i]) * unscale);
            primalSize = larger(larger(primalSize, Math.abs(ax[i]) * unscale), Math.abs(admm.z[i]) * unscale);
        }
        double dual = 0;
        double dualSize = 0;
        for (int j = 0; j < px.length; j++) {
            double unscale = 1 / (scaling.c * scaling.d[j]);
            double largest = Math.max(Math.abs(scaled.q[j]), Math.max(Math.abs(px[j]), Math.abs(aty[j])));
            dual = Math.max(dual, Math.abs(px[j] + scaled.q[j] + aty[j]) * unscale);
            dualSize = Math.max(dualSize, largest * unscale);
        }
        double primalShare = primal / (tolerances.absolute() + tolerances.relative() * primalSize + TINY);
        double dualShare = dual / (tolerances.absolute() + tolerances.relative() * dualSize + TINY);
        small = primalShare <= 1 && dualShare <= 1;
        imbalance = Math.sqrt((primalShare + TINY) / (dualShare + TINY));
    }

    /** As Math.max, but the usual case need not wait for the last comparison. */
    private static double larger(double largest, double next) {
        return next <= largest ? largest : Math.max(largest, next);
    }

    boolean areSmall() {
        return small;
    }

    /** Returns the factor on ρ that would bring both residuals to their tolerances together; NaN after overflow. */
    double imbalance() {
        return imbalance;
    }
}
