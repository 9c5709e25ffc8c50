package org.sonodrill.estimator;

import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Move;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.DrillController.Order;
import org.sonodrill.control.Observation;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Measurement;

/**
 * Stands between the controller and the arm. A drill that was not steered for a while has yielded to the patient. Unless
 * the controller sees to that itself, the drill is first brought gently back to where it was left in the bone.
 */
final class Feed {
    private static final double RETURN_METRES_PER_SECOND = 0.005;
    private static final double RETURN_RADIANS_PER_SECOND = Math.toRadians(5);
    private static final int MAX_FALLBACKS = 5;

    private final DrillController controller;
    private final Timeouts timeouts;
    private final Clock clock;
    private final Rotation startRotation;

    /** Where the controller last sent the drill. Like the next, it is in the screw's frame, and so breathes with the bone. */
    private Pose<Frame.Screw, Frame.Drill> left;

    private @Nullable Pose<Frame.Screw, Frame.Drill> returning;
    private long backNanos;
    private long lastNanos;
    private Phase phase = Phase.APPROACH;
    private int fallbacks;
    private boolean behindPlan;
    private boolean fed;
    private boolean glided;

    Feed(DrillController controller, Measurement start, Timeouts timeouts, Clock clock) {
        this.controller = controller;
        this.timeouts = timeouts;
        this.clock = clock;
        left = drillIn(start);
        startRotation = Messages.pose(start.getTools().getTrackerFromDrill()).rotation();
        lastNanos = clock.nowNanos();
    }

    Decision next(Measurement frame, GatewayHealth arms, boolean advance) {
        boolean yielded = hasYielded();
        if (yielded && !controller.steersThroughout()) {
            returning = drillIn(frame);
        }
        fed = false;
        if (returning != null) {
            glided = true;
            return glide(returning, frame);
        }
        if (frame.getStamp().getAcquiredNs() < backNanos || (behindPlan && !advance)) {
            return moveTo(left, frame, null);
        }
        Decision decision = controller.step(observe(frame, arms, yielded, clock), advance ? Order.FEED : Order.HOLD);
        return decision instanceof Move move ? follow(move, frame, advance) : decision;
    }

    /** Takes a step on the way out, or only follows the bone. It is for a controller that steers throughout. */
    Decision retract(Measurement frame, GatewayHealth arms, boolean goOn) {
        return controller.step(observe(frame, arms, hasYielded(), clock), goOn ? Order.RETRACT : Order.HOLD);
    }

    static Observation observe(Measurement frame, GatewayHealth arms, boolean yielded, Clock clock) {
        Observation seen = Observation.of(frame, arms.forceNewtons(), yielded, clock);
        return arms.sensedForce().map(seen::withSensedForce).orElse(seen);
    }

    private boolean hasYielded() {
        return clock.nowNanos() - lastNanos > timeouts.yieldNanos();
    }

    DrillController controller() {
        return controller;
    }

    /** Says whether the drill has ever been brought back without the controller. */
    boolean hasGlided() {
        return glided;
    }

    private Move follow(Move move, Measurement frame, boolean advance) {
        ControlStep step = move.step();
        if (step != null && step.getFallback()) {
            // The controller goes on along its last plan, which is safe; the drill waits for a new one all the same.
            fallbacks++;
            behindPlan = true;
            return moveTo(left, frame, step);
        }
        Pose<Frame.Screw, Frame.Drill> before = left;
        left = boneIn(frame).inverse().times(pose(move));
        phase = move.phase();
        fallbacks = 0;
        if (behindPlan) {
            behindPlan = false;
            return glide(before, frame);
        }
        fed = advance;
        return move;
    }

    private Move glide(Pose<Frame.Screw, Frame.Drill> from, Measurement frame) {
        double secondsLeft = Math.max(
                from.origin().distanceTo(left.origin()) / RETURN_METRES_PER_SECOND,
                from.rotate(Vec3.X).angleTo(left.rotate(Vec3.X)) / RETURN_RADIANS_PER_SECOND);
        double share = (double) timeouts.periodNanos() / 1e9 / secondsLeft;
        if (share < 1) {
            returning = from.towards(left, share);
            return moveTo(returning, frame, null);
        }
        returning = null;
        backNanos = clock.nowNanos() + timeouts.periodNanos();
        return moveTo(left, frame, null);
    }

    private Move moveTo(Pose<Frame.Screw, Frame.Drill> place, Measurement frame, @Nullable ControlStep step) {
        Pose<Frame.Tracker, Frame.Drill> inTracker = boneIn(frame).times(place);
        return new Move(inTracker.origin(), inTracker.rotate(Vec3.X), phase, step);
    }

    /** The state leaves the roll about the bit free. Tilting the start's rotation keeps it from wandering. */
    Pose<Frame.Tracker, Frame.Drill> pose(Move move) {
        Rotation tilt = Rotation.between(startRotation.apply(Vec3.X), move.directionInTracker());
        return new Pose<>(tilt.times(startRotation), move.tipInTracker());
    }

    /** Takes note that the arm has accepted the last move. */
    void delivered() {
        lastNanos = clock.nowNanos();
    }

    /** Says whether the last move was the controller's own, made with leave to advance. */
    boolean hasFed() {
        return fed;
    }

    Phase phase() {
        return phase;
    }

    boolean hasSolverFailed() {
        return fallbacks >= MAX_FALLBACKS;
    }

    void resume() {
        fallbacks = 0;
        controller.resume();
    }

    static Pose<Frame.Tracker, Frame.Screw> boneIn(Measurement frame) {
        return Messages.pose(frame.getAccepted().getTrackerFromScrew());
    }

    static Pose<Frame.Screw, Frame.Drill> drillIn(Measurement frame) {
        Pose<Frame.Tracker, Frame.Drill> drill = Messages.pose(frame.getTools().getTrackerFromDrill());
        return boneIn(frame).inverse().times(drill);
    }

    static DrillState stateIn(Measurement frame) {
        return Messages.state(frame.getAccepted().getState());
    }
}
