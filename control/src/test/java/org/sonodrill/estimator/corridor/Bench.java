package org.sonodrill.estimator.corridor;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.DoubleFunction;
import org.sonodrill.control.DrillController.Order;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ProcedureSetup;

/** An arm that moves as it is told but for an offset, and frames that are acted on 85 ms late. */
final class Bench {
    private static final long LATENCY_NANOS = 85_000_000;
    private static final Pose<Frame.Tracker, Frame.Screw> AT_REST =
            new Pose<>(Rotation.exp(new Vec3(1, -2, 0.5)), new Vec3(0.3, 0.1, -1.5));

    final CertifiedPlan plan;
    final CorridorController controller;
    DoubleFunction<Vec3> motion = seconds -> Vec3.ZERO;
    Vec3 boneError = Vec3.ZERO;
    Vec3 armOffset = Vec3.ZERO;
    long nanos = 1_000_000_000;
    double nominalMetres;
    CorridorController.Command command;
    private final Commands arm;

    Bench(ProcedureSetup.Builder setup) {
        this(setup, -0.080);
    }

    Bench(ProcedureSetup.Builder setup, double startMetres) {
        nominalMetres = startMetres;
        plan = CertifiedPlan.of(setup.build());
        var start = new DrillState(new Vec3(nominalMetres, 0.003, -0.002), 0.03, -0.05);
        arm = new Commands(new Commands.Point(start, Axis.of(AT_REST, start)), 0.1);
        controller = new CorridorController(plan, sighting());
        nominalMetres -= plan.tube.bias().tip().x();
    }

    static Vec3 breathing(double seconds) {
        return Vec3.ofMillimetres(0.9, 0.4, 0).times(Math.sin(seconds * Math.PI / 2));
    }

    Certificate certificate() {
        return controller.certificate().certificate();
    }

    double seconds() {
        return (double) nanos / 1e9;
    }

    /** Leaves the arm unsteered for a second, in which it gives way by so much in the screw frame. */
    void yieldBy(Vec3 shift) {
        nanos += 1_000_000_000;
        Axis was = arm.at(nanos).commanded();
        arm.add(
                nanos - 500_000_000,
                new Commands.Point(LineSearch.PLAN, new Axis(was.tip().plus(AT_REST.rotate(shift)), was.direction())));
    }

    void step(boolean advance) {
        step(advance ? Order.FEED : Order.HOLD);
    }

    void step(Order order) {
        nanos += 100_000_000;
        assertTrue(seconds() < 120, "the time limit has passed");
        command = controller.next(sighting(), nanos + LATENCY_NANOS, order, false, CorridorController.Load.NONE);
        arm.add(nanos + LATENCY_NANOS, new Commands.Point(LineSearch.PLAN, command.target()));
        if (command.report() != null) {
            nominalMetres = command.report().nextNominal().tip().x();
        }
    }

    void run(int steps) {
        for (int n = 0; n < steps; n++) {
            step(true);
        }
    }

    void runToGoal() {
        while (!controller.hasArrived()) {
            step(true);
            assertFalse(command.contradiction().isPresent() || nanos > 60_000_000_000L);
        }
    }

    DrillState truth() {
        return drill().in(bone(Vec3.ZERO));
    }

    private CorridorController.Sighting sighting() {
        return new CorridorController.Sighting(nanos, bone(boneError), drill());
    }

    private Axis drill() {
        Axis commanded = arm.at(nanos).commanded();
        return new Axis(commanded.tip().plus(AT_REST.rotate(armOffset)), commanded.direction());
    }

    private Pose<Frame.Tracker, Frame.Screw> bone(Vec3 error) {
        return new Pose<>(
                AT_REST.rotation(),
                AT_REST.apply(motion.apply((double) nanos / 1e9).plus(error)));
    }
}
