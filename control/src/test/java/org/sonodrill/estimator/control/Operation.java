package org.sonodrill.estimator.control;

import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.sonodrill.estimator.control.Models.plus;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;

/** A controller run to its end on x⁺ = x + u + w, y = x + error. */
record Operation(List<Moment> moments, Funnel funnel) {
    private static final int MAX_STEPS = 1200;

    /** Each draws the next value, given whether the true tip is in bone. */
    record World(Function<Boolean, double[]> disturbance, Function<Boolean, double[]> error) {
        static final World QUIET = new World(inBone -> new double[5], inBone -> new double[5]);

        /** Jumps at random among the corners of a model's boxes. */
        static World atTheCorners(NoiseModel model, Random random) {
            return new World(
                    inBone -> corner((inBone ? model.inside() : model.outside()).disturbance(), random),
                    inBone -> corner((inBone ? model.inside() : model.outside()).bias(), random));
        }

        private static double[] corner(Box box, Random random) {
            return IntStream.range(0, 5)
                    .mapToDouble(i -> box.centre()[i] + (random.nextBoolean() ? 1 : -1) * box.halfWidth()[i])
                    .toArray();
        }
    }

    record Moment(DrillState truth, Step step) {
        /** Returns how far x − z lies outside the tube on an axis; negative inside it. */
        double beyondTube(int axis) {
            double error = truth.toArray()[axis] - step.nominal().toArray()[axis];
            return Math.max(
                    error - step.tubeHigh().toArray()[axis], step.tubeLow().toArray()[axis] - error);
        }

        boolean inTube() {
            return IntStream.range(0, 5).allMatch(axis -> beyondTube(axis) <= 1e-11);
        }
    }

    static DrillState onAxisAt(double depthMetres) {
        return new DrillState(Vec3.X.times(depthMetres), 0, 0);
    }

    static Controller started(StartResult result) {
        return assertInstanceOf(StartResult.Started.class, result, result::toString)
                .controller();
    }

    static Operation run(String name, ControlProblem problem, DrillState start, World world) {
        return run(Controllers.start(name, problem, start), problem, start, world, step -> true);
    }

    static Operation run(StartResult result, ControlProblem problem, DrillState start, World world, IntPredicate feed) {
        Controller controller = started(result);
        List<Moment> moments = new ArrayList<>();
        double entry = -problem.screwLengthMetres();
        double[] x = start.toArray();
        double[] u = new double[5];
        for (int t = 1; t <= MAX_STEPS; t++) {
            x = plus(plus(x, u), world.disturbance().apply(x[0] + u[0] >= entry));
            Step step = controller.measurementDue()
                    ? controller.step(DrillState.of(plus(x, world.error().apply(x[0] >= entry))), feed.test(t))
                    : controller.stepWithoutMeasurement(feed.test(t));
            moments.add(new Moment(DrillState.of(x), step));
            u = step.input().toArray();
            if (step.progress().status() != Progress.Status.ADVANCING) {
                break;
            }
        }
        return new Operation(moments, problem.funnel());
    }

    Step last() {
        return moments.get(moments.size() - 1).step();
    }

    Stream<Step> steps() {
        return moments.stream().map(Moment::step);
    }

    boolean arrived() {
        return last().progress().equals(Progress.ARRIVED);
    }

    /** Returns the least distance by which the true state kept the paper's own, nonlinear constraints. */
    double leastClearanceMetres() {
        double least = Double.POSITIVE_INFINITY;
        for (Moment moment : moments) {
            Vec3 tip = moment.truth().tip();
            Vec3 ahead = tip.plus(moment.truth().direction().times(funnel.screwLengthMetres()));
            least = Math.min(Math.min(least, -tip.x()), Math.min(clearance(tip), clearance(ahead)));
        }
        return least;
    }

    double clearance(Vec3 point) {
        return funnel.radiusAt(point.x()) - Math.hypot(point.y(), point.z());
    }
}
