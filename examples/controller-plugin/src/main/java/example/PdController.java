package example;

import static org.sonodrill.messages.Messages.message;

import org.sonodrill.control.ControlTask;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ControlStep;

/** Lines up above the skin, then feeds along the planned axis under PD control, more slowly as the force grows. */
final class PdController implements DrillController {
    private static final double PROPORTIONAL_GAIN = 0.3;
    private static final double DERIVATIVE_GAIN_SECONDS = 0.01;
    private static final double LINE_UP_SECONDS = 4;
    private static final double AIR_METRES_PER_SECOND = 0.010;
    private static final double BONE_METRES_PER_SECOND = 0.004;
    private static final double HALF_SPEED_NEWTONS = 40;
    private static final double SLOW_BEFORE_ENTRY_METRES = 0.004;
    private static final double STOP_SHORT_METRES = 0.002;

    private final ControlTask task;
    private final DrillState start;
    private DrillState reference;
    private Vec3 lastError = Vec3.ZERO;
    private double fedSeconds;

    PdController(ControlTask task, Observation first) {
        this.task = task;
        start = first.state();
        reference = start;
    }

    @Override
    public Decision step(Observation seen, Order order) {
        // u = Kp·e + Kd·ė, added to the reference
        Vec3 error = reference.tip().minus(seen.state().tip());
        Vec3 correction = error.times(PROPORTIONAL_GAIN)
                .plus(error.minus(lastError).times(DERIVATIVE_GAIN_SECONDS / task.periodSeconds()));
        lastError = error;
        ControlStep step = ControlStep.newBuilder()
                .setMeasurement(message(seen.state()))
                .setEstimate(message(seen.state()))
                .setNominal(message(reference))
                .build();
        if (order == Order.FEED) {
            advance(seen.forceNewtons());
        }
        var target = new DrillState(reference.tip().plus(correction), reference.theta(), reference.phi());
        return Decision.Move.to(target, seen.trackerFromScrew(), phase(), fedSeconds < LINE_UP_SECONDS ? null : step);
    }

    private void advance(double forceNewtons) {
        fedSeconds += task.periodSeconds();
        double left = Math.max(0, 1 - fedSeconds / LINE_UP_SECONDS);
        double x = reference.tip().x();
        if (left == 0) {
            boolean nearBone = x > -task.screwLengthMetres() - SLOW_BEFORE_ENTRY_METRES;
            double speed = (nearBone ? BONE_METRES_PER_SECOND : AIR_METRES_PER_SECOND)
                    / (1 + forceNewtons / HALF_SPEED_NEWTONS);
            x = Math.min(-STOP_SHORT_METRES, x + speed * task.periodSeconds());
        }
        reference = new DrillState(
                new Vec3(x, left * start.tip().y(), left * start.tip().z()), left * start.theta(), left * start.phi());
    }

    private Phase phase() {
        double x = reference.tip().x();
        return x >= -STOP_SHORT_METRES ? Phase.AT_GOAL : x >= -task.screwLengthMetres() ? Phase.IN_BONE : Phase.APPROACH;
    }
}
