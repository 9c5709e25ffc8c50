package org.sonodrill.estimator.corridor;

import static org.sonodrill.messages.Messages.message;

import java.util.Optional;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.DrillController.Order;
import org.sonodrill.control.Observation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ControlStep;

/** The corridor controller, behind the interface that all controllers share. */
final class CorridorDrillController implements DrillController {
    private final CorridorController controller;
    private final boolean throughout;

    /** What the sensor reads while the drill is still in the air. */
    private final Vec3 tareNewtons;

    CorridorDrillController(CertifiedPlan plan, Observation first) {
        controller = new CorridorController(plan, sighting(first));
        throughout = plan.inputs.uses(Ablation.WAY_BACK);
        tareNewtons = first.sensedForce().orElse(Vec3.ZERO);
    }

    @Override
    public Decision step(Observation seen, Order order) {
        return step(seen, order, order == Order.FEED);
    }

    /** Takes a step under one order, and objects to the feed only if the procedure has allowed one. */
    Decision step(Observation seen, Order order, boolean feed) {
        Vec3 sensed = seen.sensedForce().map(force -> force.minus(tareNewtons)).orElse(null);
        CorridorController.Command command = controller.next(
                sighting(seen),
                seen.nowNanos(),
                order,
                seen.hasYielded(),
                new CorridorController.Load(seen.forceNewtons(), sensed));
        Optional<String> refusal = controller.certificate().refusal();
        if (feed && refusal.isPresent()) {
            return new Decision.Stop(refusal.get());
        }
        CorridorController.Report report = command.report();
        ControlStep step = report == null ? null : describe(report);
        // A drill that is being held must go on following the bone, however oddly that moves.
        if (feed && command.contradiction().isPresent()) {
            return new Decision.Doubt(command.contradiction().get(), step);
        }
        return new Decision.Move(
                command.target().tip(),
                command.target().direction(),
                controller.hasArrived() ? Phase.AT_GOAL : controller.isInBone() ? Phase.IN_BONE : Phase.APPROACH,
                step);
    }

    CorridorController controller() {
        return controller;
    }

    @Override
    public void resume() {
        controller.resume();
    }

    @Override
    public Optional<Certificate> certificate() {
        return Optional.of(controller.certificate().certificate());
    }

    @Override
    public boolean steersThroughout() {
        return throughout;
    }

    private ControlStep describe(CorridorController.Report report) {
        ControlStep.Builder step = ControlStep.newBuilder()
                .setMeasurement(message(report.measured()))
                .setEstimate(message(report.estimate()))
                .setNominal(message(report.nominal()))
                .setInput(message(report.nextNominal().minus(report.estimate())))
                .setNominalInput(message(report.nextNominal().minus(report.nominal())))
                .setTubeLow(message(report.tubeLow()))
                .setTubeHigh(message(report.tubeHigh()))
                .setArmError(message(report.armError()))
                .setDepthMarginM(controller.depthMarginMetres());
        controller.wallMarginMetres().ifPresent(step::setWallMarginM);
        return step.build();
    }

    private static CorridorController.Sighting sighting(Observation seen) {
        return new CorridorController.Sighting(
                seen.acquiredNanos(),
                seen.trackerFromScrew(),
                new Axis(seen.tipInTracker(), seen.directionInTracker()));
    }
}
