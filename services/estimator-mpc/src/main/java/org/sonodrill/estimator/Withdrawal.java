package org.sonodrill.estimator;

import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_STOPPED;
import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_UNDER_WAY;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.Retraction;
import org.sonodrill.v1.RetractionState;

/**
 * One retraction. A straight bit lies along its own hole, so the drill goes back along its own axis, to the height at
 * which it started. While the bone is seen, that axis moves with it. Once it is not, the axis stays where it is in the
 * room and the arm is compliant, so that the hole itself guides the bit.
 */
final class Withdrawal {
    private static final double METRES_PER_SECOND = 0.010;

    /** For the arm's calibration, and for a breath that was not seen. */
    private static final double TOLERANCE_METRES = 0.003;

    private static final Duration SETTLING = Duration.ofMillis(500);

    private final Commander commander;
    private final Neighbours neighbours;
    private final Patience patience;
    private final Clock clock;
    private final double startDepthMetres;

    private Pose<Frame.Tracker, Frame.Screw> bone;
    private Pose<Frame.Screw, Frame.Drill> sent;
    private boolean seen = true;
    private long lastSentNanos;
    private long dueNanos;
    private long lastMovedNanos;
    private double remainingMetres;
    private RetractionState state = RETRACTION_STATE_UNDER_WAY;
    private String ending = "";

    /**
     * @param startDepthMetres the tip's x in the screw's frame when the operation started
     * @param last the last frame that can be believed
     * @param inView whether more such frames are coming
     */
    Withdrawal(
            Commander commander,
            Neighbours neighbours,
            Patience patience,
            Clock clock,
            double startDepthMetres,
            Measurement last,
            boolean inView) {
        this.commander = commander;
        this.neighbours = neighbours;
        this.patience = patience;
        this.clock = clock;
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
            neighbours.drillByArm().ifPresent(drill -> sent = bone.inverse().times(drill));
            dueNanos = clock.nowNanos();
        }
    }

    void tick() {
        if (!isUnderWay()) {
            return;
        }
        long now = clock.nowNanos();
        neighbours
                .drillByArm()
                .ifPresent(
                        drill -> remainingMetres = remainingFrom(bone.inverse().times(drill)));
        Optional<Trouble> trouble = neighbours.ofArms();
        if (trouble.isPresent()) {
            stop(trouble.get().words());
        } else if (now - lastSentNanos > patience.lossNanos()) {
            stop(Trouble.ROBOT_SILENT.words());
        } else if (remainingFrom(sent) == 0 && now - lastMovedNanos > patience.periodNanos() + SETTLING.toNanos()) {
            finish();
        } else if (seen && now - lastSentNanos > patience.pauseNanos()) {
            goBlind();
        } else if (!seen && now >= dueNanos) {
            dueNanos = Math.max(dueNanos + patience.periodNanos(), now + patience.periodNanos() / 2);
            step(Optional.empty());
        }
    }

    private void step(Optional<Measurement> frame) {
        double metres = remainingFrom(sent) == 0 ? 0 : METRES_PER_SECOND * (double) patience.periodNanos() / 1e9;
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
            stop(trouble.get().words());
        }
    }

    private void finish() {
        if (remainingMetres > TOLERANCE_METRES) {
            stop("the arm has not followed");
            return;
        }
        state = RETRACTION_STATE_FINISHED;
        commander.release();
        ending = "the drill is back at the height at which it started"
                + (seen ? "" : ", by the arm's own reckoning: the bone was not in view");
    }

    void stop(String why) {
        if (isUnderWay()) {
            state = RETRACTION_STATE_STOPPED;
            ending = String.format(
                    Locale.ROOT,
                    "stopped with about %.0f mm to go, so the drill may still be in the patient: %s",
                    1000 * remainingMetres,
                    why);
            commander.hold(why).ifPresent(neighbours::hear);
        }
    }

    boolean isUnderWay() {
        return state == RETRACTION_STATE_UNDER_WAY;
    }

    Retraction describe() {
        return Retraction.newBuilder()
                .setState(state)
                .setRemainingM(remainingMetres)
                .setSeen(seen)
                .setEnding(ending)
                .build();
    }

    private double remainingFrom(Pose<Frame.Screw, Frame.Drill> drill) {
        return Math.max(0, drill.origin().x() - startDepthMetres);
    }
}
