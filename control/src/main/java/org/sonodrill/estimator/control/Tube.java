package org.sonodrill.estimator.control;

import static org.sonodrill.estimator.control.Gains.AXES;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.estimator.control.Assumptions.Noise;

/**
 * The margins of every constraint, worked out once. Those for a step also hold for all later steps, so a state that
 * is safe now is safe to rest in, and a plan stays safe when it is delayed.
 */
final class Tube {
    /** Directions 0 to 19 are ± each entry of [x − z; u − v]. The polygon's sides follow, for each point. */
    private static final int FIRST_SIDE = 4 * AXES;

    private final List<Margins> atStep = new ArrayList<>();
    private final List<Margins> fromStep = new ArrayList<>();

    Tube(ErrorDynamics dynamics, List<Noise> groups, Assumptions assumptions, ControlProblem problem) {
        List<double[]> directions = directions(problem.screwLengthMetres());
        int settled = dynamics.memory();
        double[] largest = new double[directions.size()];
        int last = settled + problem.stepsPerMeasurement() - 1;
        for (int step = last; step >= 0; step--) {
            double[] exact = new double[largest.length];
            for (int i = 0; i < largest.length; i++) {
                var support = dynamics.support(directions.get(i), step, groups, assumptions.prior());
                exact[i] = support.bias() + assumptions.radius() * support.sigma();
                largest[i] = step == last ? exact[i] : Math.max(largest[i], exact[i]);
            }
            atStep.add(0, new Margins(exact));
            if (step <= settled) {
                fromStep.add(0, new Margins(largest.clone()));
            }
        }
    }

    Margins from(long step) {
        return fromStep.get((int) Math.min(step, fromStep.size() - 1));
    }

    /** Returns the margins of each single step from 0, until they repeat. */
    List<Margins> stepByStep() {
        return atStep;
    }

    private static List<double[]> directions(double screwLengthMetres) {
        List<double[]> directions = new ArrayList<>();
        for (int i = 0; i < FIRST_SIDE; i++) {
            double[] a = new double[2 * AXES];
            a[i / 2] = i % 2 == 0 ? 1 : -1;
            directions.add(a);
        }
        for (Point point : Point.values()) {
            double lever = point.leverMetres(screwLengthMetres);
            for (int side = 0; side < Polygon.SIDES; side++) {
                double y = Polygon.normalY(side);
                double z = Polygon.normalZ(side);
                directions.add(new double[] {0, y, z, lever * z, lever * y, 0, 0, 0, 0, 0});
            }
        }
        return directions;
    }

    /** Bounds on x − z and u − v. A bias to one side can put zero outside them. */
    static final class Margins {
        private final double[] support;

        private Margins(double[] support) {
            this.support = support;
        }

        double stateHigh(int axis) {
            return support[2 * axis];
        }

        double stateLow(int axis) {
            return -support[2 * axis + 1];
        }

        double inputHigh(int axis) {
            return stateHigh(AXES + axis);
        }

        double inputLow(int axis) {
            return stateLow(AXES + axis);
        }

        /** Returns how far the error can carry a point towards a side of the polygon, to first order in the angles. */
        double towards(Point point, int side) {
            return support[FIRST_SIDE + (point == Point.TIP ? 0 : Polygon.SIDES) + side];
        }
    }
}
