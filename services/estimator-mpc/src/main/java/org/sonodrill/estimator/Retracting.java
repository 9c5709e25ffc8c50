package org.sonodrill.estimator;

import static org.sonodrill.v1.ReasonKind.REASON_KIND_ARM;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_STOPPED;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_UNDER_WAY;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.Stage.Event;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.Retraction;

/**
 * One retraction. A straight bit lies along its own hole, so the drill goes back along its own axis, to the height at
 * which it started. While the bone is seen, that axis moves with it. Once it is not, the axis stays where it is in the
 * room and the arm is compliant, so that the hole itself guides the bit.
 */
final class Retracting {
    private static final double METRES_PER_SECOND = 0.010;

    /** For the arm's calibration, and for a breath that was not seen. */
    private static final double TOLERANCE_METRES = 0.003;

    private static final Duration SETTLING = Duration.ofMillis(500);

    private final StateMachine machine;
    private final Commander commander;
    private final GatewayHealth gateways;
    private final Timeouts timeouts;
    private final Clock clock;
    private final double startDepthMetres;

    private Pose<Frame.Tracker, Frame.Screw> bone;
    private Pose<Frame.Screw, Frame.Drill> sent;
    private boolean seen = true;
    private long lastSentNanos;
    private long dueNanos;
    private long lastMovedNanos;
    private double remainingMetres;
    private Trouble ending = Trouble.NONE;

    /**
     * @param startDepthMetres the tip's x in the screw's frame when the operation started
     * @param last the last frame that can be believed
     * @param inView whether more such frames are coming
     */
    Retracting(Parts parts, double startDepthMetres, Measurement last, boolean inView) {
        machine = parts.machine();
        commander = parts.commander();
        gateways = parts.gateways();
        timeouts = parts.timeouts();
        clock = parts.clock();
        this.startDepthMetres = startDepthMetres;
        bone = Feed.boneIn(last);
        sent = Feed.drillIn(last);
        lastSentNanos = clock.nowNanos();
        lastMovedNanos = lastSentNanos;
        if (!inView) {
            goBlind();
        }
        remainingMetres = remainingFrom(sent);
    }

    /** Takes a step on a good frame. */
    void follow(Measurement frame) {
        if (isUnderWay() && seen) {
            bone = Feed.boneIn(frame);
            step(Optional.of(frame));
        }
    }

    /** Believes no further frame, and goes on from where the arm says that it is. */
    void goBlind() {
        if (seen && isUnderWay()) {
            seen = false;
            gateways.drillByArm().ifPresent(drill -> sent = bone.inverse().times(drill));
            dueNanos = clock.nowNanos();
        }
    }

    void tick() {
        if (!isUnderWay()) {
            return;
        }
        long now = clock.nowNanos();
        gateways.drillByArm()
                .ifPresent(
                        drill -> remainingMetres = remainingFrom(bone.inverse().times(drill)));
        Optional<Trouble> trouble = gateways.ofArms();
        if (trouble.isPresent()) {
            stop(Event.FAULT, trouble.get());
        } else if (now - lastSentNanos > timeouts.lossNanos()) {
            stop(Event.FAULT, Trouble.ROBOT_SILENT);
        } else if (remainingFrom(sent) == 0 && now - lastMovedNanos > timeouts.periodNanos() + SETTLING.toNanos()) {
            finish();
        } else if (seen && now - lastSentNanos > timeouts.pauseNanos()) {
            goBlind();
        } else if (!seen && now >= dueNanos) {
            dueNanos = Math.max(dueNanos + timeouts.periodNanos(), now + timeouts.periodNanos() / 2);
            step(Optional.empty());
        }
    }

    private void step(Optional<Measurement> frame) {
        double metres = remainingFrom(sent) == 0 ? 0 : METRES_PER_SECOND * (double) timeouts.periodNanos() / 1e9;
        Pose<Frame.Screw, Frame.Drill> next =
                sent.times(new Pose<Frame.Drill, Frame.Drill>(Rotation.IDENTITY, Vec3.X.times(-metres)));
        Pose<Frame.Tracker, Frame.Drill> target = bone.times(next);
        Optional<Trouble> trouble =
                frame.isPresent() ? commander.send(target, frame.get()) : commander.sendBlind(target);
        if (trouble.isEmpty()) {
            sent = next;
            lastSentNanos = clock.nowNanos();
            lastMovedNanos = metres > 0 ? lastSentNanos : lastMovedNanos;
        } else if (trouble.get().cause() == HoldCause.HOLD_CAUSE_ROBOT) {
            stop(Event.FAULT, trouble.get());
        }
    }

    private void finish() {
        if (remainingMetres > TOLERANCE_METRES) {
            stop(Event.FAULT, Trouble.of(REASON_KIND_ARM, "the arm has not followed"));
            return;
        }
        commander.release();
        ending = Trouble.NONE.after("the drill is back at the height at which it started"
                + (seen ? "" : ", by the arm's own reckoning: the bone was not in view"));
        machine.fire(Event.OUT, ending);
    }

    void stop(Event event, Trouble why) {
        if (machine.fire(event, why)) {
            ending = why.after(String.format(
                    Locale.ROOT,
                    "stopped with about %.0f mm to go, so the drill may still be in the patient: ",
                    1000 * remainingMetres));
            commander.hold(why.words()).ifPresent(gateways::onStatus);
        }
    }

    private boolean isUnderWay() {
        return machine.is(Stage.RETRACTING);
    }

    Retraction describe() {
        return Retraction.newBuilder()
                .setState(
                        isUnderWay()
                                ? RETRACTION_STATE_UNDER_WAY
                                : machine.is(Stage.RETRACTED) ? RETRACTION_STATE_FINISHED : RETRACTION_STATE_STOPPED)
                .setRemainingM(remainingMetres)
                .setSeen(seen)
                .setEnding(ending.words())
                .setStopKind(ending.kind())
                .build();
    }

    private double remainingFrom(Pose<Frame.Screw, Frame.Drill> drill) {
        return Math.max(0, drill.origin().x() - startDepthMetres);
    }
}
