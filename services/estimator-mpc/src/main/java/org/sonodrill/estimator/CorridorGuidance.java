package org.sonodrill.estimator;

import static org.sonodrill.messages.Messages.message;

import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.corridor.Axis;
import org.sonodrill.estimator.corridor.Charter;
import org.sonodrill.estimator.corridor.CorridorController;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Measurement;

/** The corridor controller, in the procedure's terms. */
final class CorridorGuidance implements Guidance {
    private final CorridorController controller;
    private final Clock clock;

    CorridorGuidance(Charter charter, Measurement start, Clock clock) {
        controller = new CorridorController(charter, sighting(start));
        this.clock = clock;
    }

    @Override
    public Decision next(Measurement measurement, boolean advance) {
        CorridorController.Command command = controller.next(sighting(measurement), clock.nowNanos(), advance);
        // A drill that is being held must go on following the bone, however oddly that moves.
        if (advance && command.contradiction().isPresent()) {
            return new Doubt(command.contradiction().get());
        }
        CorridorController.Report report = command.report();
        return new Move(
                command.target().tip(),
                command.target().direction(),
                controller.hasArrived() ? Phase.AT_GOAL : controller.isInBone() ? Phase.IN_BONE : Phase.APPROACH,
                report == null ? null : describe(report));
    }

    @Override
    public void resume() {
        controller.resume();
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

    private static CorridorController.Sighting sighting(Measurement measurement) {
        Pose<Frame.Tracker, Frame.Drill> drill =
                Messages.pose(measurement.getTools().getTrackerFromDrill());
        return new CorridorController.Sighting(
                measurement.getStamp().getAcquiredNs(),
                Messages.pose(measurement.getAccepted().getTrackerFromScrew()),
                new Axis(drill.origin(), drill.rotate(Vec3.X)));
    }
}
