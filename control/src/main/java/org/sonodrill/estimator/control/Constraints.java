package org.sonodrill.estimator.control;

import static org.sonodrill.estimator.control.Gains.PHI;
import static org.sonodrill.estimator.control.Gains.THETA;
import static org.sonodrill.estimator.control.Gains.X;

import java.util.List;
import org.sonodrill.estimator.control.Tube.Margins;

/** The tube, zones and rate limits of one operation: what the planner and the check of its plans both start from. */
final class Constraints {
    /** The planner may always tilt the nominal drill this far on each axis. */
    private static final double FREE_TILT_RADIANS = Math.toRadians(2);

    /** A bit 4 mm wide meets sloping bone before or after its tip reaches the planned entry. */
    private static final double ENTRY_DOUBT_METRES = 0.002;

    private final ControlProblem problem;
    private final Tube outside;
    private final Tube entering;
    private final Tube inside;
    private final double outsideUntilMetres;
    private final double insideFromMetres;

    Constraints(ControlProblem problem, Assumptions assumed) {
        this.problem = problem;
        var dynamics = ErrorDynamics.withPaperGains(problem.stepsPerMeasurement());
        outside = new Tube(dynamics, List.of(assumed.outside()), assumed, problem);
        entering = new Tube(dynamics, List.of(assumed.outside(), assumed.inside()), assumed, problem);
        inside = new Tube(dynamics, List.of(assumed.inside()), assumed, problem);
        double entry = -problem.screwLengthMetres();
        Margins widest = entering.from(0);
        outsideUntilMetres = entry - ENTRY_DOUBT_METRES - widest.stateHigh(X);
        insideFromMetres =
                entry + ENTRY_DOUBT_METRES - widest.stateLow(X) + dynamics.memory() * largestMove(X, Zone.INSIDE);
    }

    ControlProblem problem() {
        return problem;
    }

    /** Returns the zone of a nominal depth. Once bone may have been met, backing out does not undo it. */
    Zone zoneAt(double depthMetres, Zone before) {
        if (before == Zone.OUTSIDE && depthMetres <= outsideUntilMetres) {
            return Zone.OUTSIDE;
        }
        return depthMetres >= insideFromMetres ? Zone.INSIDE : Zone.ENTERING;
    }

    double insideFromMetres() {
        return insideFromMetres;
    }

    Margins margins(Zone zone, long step) {
        return tube(zone).from(step);
    }

    Tube tube(Zone zone) {
        return switch (zone) {
            case OUTSIDE -> outside;
            case ENTERING -> entering;
            case INSIDE -> inside;
        };
    }

    /** Returns the limit on |v| for a step that ends in a zone. */
    double largestMove(int axis, Zone zone) {
        Limits limits = problem.limits();
        double feed = zone == Zone.OUTSIDE ? limits.outsideFeedMetresPerSecond() : limits.boneFeedMetresPerSecond();
        double rate =
                axis == X ? feed : axis < THETA ? limits.lateralMetresPerSecond() : limits.angularRadiansPerSecond();
        return rate * problem.periodSeconds();
    }

    /** Returns the bound on |θ| and |φ| for which the remainder at a nominal state is worked out. */
    static double tiltBound(double[] z) {
        return Math.max(FREE_TILT_RADIANS, Math.max(Math.abs(z[THETA]), Math.abs(z[PHI])));
    }

    /**
     * Bounds how far l·(cos θ sin φ, sin θ) lies from l·(φ, θ). For |θ|, |φ| ≤ α its two parts are at most 2α³/3 and
     * α³/6. Along the axis nothing is needed: the point lies at most l ahead, and the funnel only narrows.
     */
    static double remainderMetres(double leverMetres, double tiltBound, Margins margins) {
        double alpha = tiltBound
                + Math.max(
                        Math.max(margins.stateHigh(THETA), -margins.stateLow(THETA)),
                        Math.max(margins.stateHigh(PHI), -margins.stateLow(PHI)));
        return leverMetres * alpha * alpha * alpha * Math.sqrt(17) / 6;
    }
}
