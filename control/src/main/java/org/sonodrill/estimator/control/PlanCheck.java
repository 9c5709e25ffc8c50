package org.sonodrill.estimator.control;

import static org.sonodrill.estimator.control.Gains.AXES;
import static org.sonodrill.estimator.control.Gains.PHI;
import static org.sonodrill.estimator.control.Gains.THETA;
import static org.sonodrill.estimator.control.Gains.X;
import static org.sonodrill.estimator.control.Gains.Y;
import static org.sonodrill.estimator.control.Gains.Z;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.Tube.Margins;

/**
 * Decides whether a plan is safe. It knows nothing of the solver or its rows: it tests the curved funnel itself, with
 * no tolerance, and takes each state's zone from that state.
 */
final class PlanCheck {
    private static final List<String> INPUT_BOUNDS = named("the input bound on ");
    private static final List<String> RATE_LIMITS = named("the rate limit on ");

    private final Constraints constraints;
    private final Funnel funnel;

    PlanCheck(Constraints constraints) {
        this.constraints = constraints;
        funnel = constraints.problem().funnel();
    }

    /** Returns the worst violation in the first step that has one. {@code plan} holds the states after {@code now}. */
    Optional<Violation> ofPlan(double[] now, Zone zoneNow, long step, double[][] plan) {
        double[] from = now;
        Zone zone = zoneNow;
        for (int i = 0; i < plan.length; i++) {
            Zone next = constraints.zoneAt(plan[i][X], zone);
            var worst = new Worst();
            Margins margins = constraints.margins(zone, step + i);
            for (int axis = 0; axis < AXES; axis++) {
                double v = plan[i][axis] - from[axis];
                double excess = Math.abs(v) - constraints.largestMove(axis, next);
                worst.consider(RATE_LIMITS.get(axis), step + i, excess, axis >= THETA);
                checkInput(axis, v, margins, step + i, worst);
            }
            checkRest(plan[i], constraints.margins(next, step + i + 1), step + i + 1, worst);
            if (worst.violation != null) {
                return Optional.of(worst.violation);
            }
            from = plan[i];
            zone = next;
        }
        return Optional.empty();
    }

    /** Returns the worst violation if the nominal state rests at z from a step on. */
    Optional<Violation> ofRest(double[] z, Zone zone, long step) {
        return ofRest(z, constraints.margins(zone, step), step);
    }

    /** Returns the first violation if the nominal state rests at its start for ever. */
    Optional<Violation> ofStart(double[] z, Zone zone) {
        List<Margins> margins = constraints.tube(zone).stepByStep();
        return IntStream.range(0, margins.size())
                .mapToObj(step -> ofRest(z, margins.get(step), step))
                .flatMap(Optional::stream)
                .findFirst()
                .or(() -> ofRest(z, zone, 0));
    }

    private Optional<Violation> ofRest(double[] z, Margins margins, long step) {
        var worst = new Worst();
        checkRest(z, margins, step, worst);
        return Optional.ofNullable(worst.violation);
    }

    private void checkRest(double[] z, Margins margins, long step, Worst worst) {
        double deepest = z[X] + margins.stateHigh(X);
        worst.consider("the depth limit", step, deepest, false);
        for (Point point : Point.values()) {
            double lever = point.leverMetres(funnel.screwLengthMetres());
            double room = Polygon.APOTHEM * funnel.radiusAt(deepest + lever)
                    - Constraints.remainderMetres(lever, Constraints.tiltBound(z), margins);
            for (int side = 0; side < Polygon.SIDES; side++) {
                double offset = Polygon.normalY(side) * (z[Y] + lever * z[PHI])
                        + Polygon.normalZ(side) * (z[Z] + lever * z[THETA]);
                worst.consider(point.constraint, step, offset + margins.towards(point, side) - room, false);
            }
        }
        for (int axis = 0; axis < AXES; axis++) {
            checkInput(axis, 0, margins, step, worst);
        }
    }

    private static void checkInput(int axis, double v, Margins margins, long step, Worst worst) {
        double largest = Math.max(v + margins.inputHigh(axis), -(v + margins.inputLow(axis)));
        worst.consider(INPUT_BOUNDS.get(axis), step, largest - Gains.inputBound(axis), axis >= THETA);
    }

    private static List<String> named(String prefix) {
        return List.of(prefix + "x", prefix + "y", prefix + "z", prefix + "theta", prefix + "phi");
    }

    private static final class Worst {
        @Nullable
        Violation violation;

        /** NaN counts as a violation. */
        void consider(String constraint, long step, double excess, boolean angular) {
            if (!(excess <= 0) && (violation == null || excess > violation.shortfall())) {
                violation = new Violation(constraint, step, excess, angular);
            }
        }
    }
}
