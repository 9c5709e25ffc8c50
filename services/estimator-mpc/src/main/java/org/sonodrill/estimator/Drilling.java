package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_DOUBT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_FORCE;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_MISSED_FRAMES;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_OPERATOR;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_ROBOT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_SOLVER;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_APPROACH;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Hold;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

/**
 * The way in, from the start to the goal or an abort, with its pauses and latched holds. The drill advances only on a
 * fresh, accepted frame that directly follows another, so silence stops the feed without anyone having to say so.
 */
final class Drilling {
    static final int FRAMES_TO_RESUME = 3;
    private static final int FRAMES_AT_GOAL = 5;

    private record Latch(Trouble trouble, long sinceNanos) {}

    private final Feed feed;
    private final Commander commander;
    private final FrameWatch frames;
    private final Neighbours neighbours;
    private final Patience patience;
    private final Clock clock;
    private final long startedNanos;

    private boolean attended;
    private boolean steering = true;
    private boolean done;
    private @Nullable String aborted;
    private @Nullable Latch latch;
    private @Nullable Latch pause;
    private long lastFeedNanos;
    private Trouble lastMiss = Trouble.NO_FRAMES;
    private int framesAtGoal;
    private int latchedHolds;
    private long framesUsed;
    private long framesMissed;

    Drilling(
            Feed feed,
            Commander commander,
            FrameWatch frames,
            Neighbours neighbours,
            Patience patience,
            Clock clock,
            boolean attended) {
        this.feed = feed;
        this.commander = commander;
        this.frames = frames;
        this.neighbours = neighbours;
        this.patience = patience;
        this.clock = clock;
        this.attended = attended;
        startedNanos = clock.nowNanos();
        lastFeedNanos = startedNanos;
    }

    boolean isUnderWay() {
        return !done && aborted == null;
    }

    /** Says whether good frames lead to targets. They do not in a blind hold, nor after an abort. */
    boolean isSteering() {
        return steering;
    }

    Optional<HoldCause> latched() {
        return Optional.ofNullable(latch).map(held -> held.trouble.cause());
    }

    void tick() {
        long now = clock.nowNanos();
        if (steering) {
            watchForFaults(now);
        }
        if (!isUnderWay()) {
            return;
        }
        if (now - startedNanos > Briefing.TIME_LIMIT.toNanos()) {
            abort("the goal was not reached within " + Briefing.TIME_LIMIT.toSeconds() + " s"
                    + (latch == null ? "" : ": " + latch.trouble.words()));
        } else if (latch != null && !attended && now - latch.sinceNanos > Patience.UNATTENDED_HOLD.toNanos()) {
            abort("held for " + Patience.UNATTENDED_HOLD.toSeconds() + " s: " + latch.trouble.words());
        }
    }

    private void watchForFaults(long now) {
        Optional<Trouble> certain = neighbours.ofArms().or(() -> neighbours.certainOfDevices(now));
        if (frames.streak() == 0) {
            lastMiss = whyNoFrames();
        }
        if (certain.isPresent()) {
            latch(certain.get());
        } else if (frames.isSilentFor(patience.lossNanos())) {
            latch(lastMiss);
        } else if (latch == null && !done && now - lastFeedNanos > patience.stallNanos()) {
            latch(new Trouble(lastMiss.cause(), "too few good frames come in a row: " + lastMiss.words()));
        } else if (frames.isSilentFor(patience.pauseNanos())) {
            pause = new Latch(lastMiss, pause == null ? now : pause.sinceNanos);
        }
    }

    private Trouble whyNoFrames() {
        return neighbours.ofDevices().orElse(frames.trouble());
    }

    /** Acts on an admitted frame. Returns the controller's step, if it took one and the robot accepted its target. */
    Optional<ControlStep> steer(Measurement frame) {
        long missed = frames.missedBefore(frame);
        boolean advance = latch == null && frames.streak() >= (pause == null ? 1 : FRAMES_TO_RESUME);
        Guidance.Decision decision = feed.next(frame, advance);
        if (!(decision instanceof Guidance.Move move)) {
            frames.use(frame);
            if (decision instanceof Guidance.Doubt doubt) {
                latch(new Trouble(HOLD_CAUSE_DOUBT, doubt.reason()));
            } else {
                abort(((Guidance.Stop) decision).reason());
            }
            return Optional.empty();
        }
        Measurement sent = leaving("estimator-mpc", frame);
        Optional<Trouble> trouble = commander.send(feed.pose(move), sent);
        if (trouble.isPresent()) {
            frames.miss(trouble.get());
            if (trouble.get().cause() == HOLD_CAUSE_ROBOT) {
                latch(trouble.get());
            }
            return Optional.empty();
        }
        frames.use(leaving("robot-gateway", sent));
        feed.delivered();
        framesUsed++;
        framesMissed += missed;
        if (feed.hasFed()) {
            noteFeed();
        } else if (feed.hasSolverFailed() && latch == null) {
            latch(new Trouble(HOLD_CAUSE_SOLVER, "the solver keeps failing to find a plan in time"));
        }
        return Optional.ofNullable(move.step());
    }

    /** Once done, the drill goes on following the breathing bone, but the controller feeds no further. */
    private void noteFeed() {
        lastFeedNanos = clock.nowNanos();
        lastMiss = Trouble.NO_FRAMES;
        pause = null;
        done |= feed.phase() == Guidance.Phase.AT_GOAL && ++framesAtGoal >= FRAMES_AT_GOAL;
    }

    private Measurement leaving(String stage, Measurement frame) {
        return frame.toBuilder()
                .setStamp(Stamps.leaving(stage, frame.getStamp(), clock.nowNanos()))
                .build();
    }

    /**
     * The drill follows the bone in a hold only if nothing is wrong with the frames or the arms. A blind hold stays
     * blind and keeps its first cause, so nothing that comes back by itself can move the arm.
     */
    void latch(Trouble why) {
        if (!steering) {
            return;
        }
        if (latch == null && !done) {
            latchedHolds++;
        }
        Trouble cause = why;
        if (why.cause() != HOLD_CAUSE_OPERATOR && why.cause() != HOLD_CAUSE_SOLVER) {
            stopSteering(why.words());
            // What robot-gateway had latched already is why it refused.
            cause = neighbours
                    .ofArms()
                    .filter(first -> first.cause() == HOLD_CAUSE_FORCE && why.cause() == HOLD_CAUSE_ROBOT)
                    .orElse(why);
        }
        latch = new Latch(cause, latch == null ? clock.nowNanos() : latch.sinceNanos);
    }

    /** Whoever holds the drill is there to resume it. */
    void holdForOperator(String why) {
        attended = true;
        if (latch == null) {
            latch(new Trouble(HOLD_CAUSE_OPERATOR, why));
        }
    }

    /** Says why the feed may not go on now. */
    Optional<Trouble> obstacle() {
        return neighbours.lastingOfArms().or(neighbours::ofDevices).or(() -> {
            int streak = frames.streak();
            return streak >= FRAMES_TO_RESUME
                    ? Optional.empty()
                    : Optional.of(
                            streak == 0
                                    ? frames.trouble()
                                    : new Trouble(HOLD_CAUSE_MISSED_FRAMES, "waiting for the registration to settle"));
        });
    }

    void resume() {
        Optional<Trouble> obstacle = obstacle().or(commander::resume);
        if (obstacle.isPresent()) {
            throw new IllegalStateException(
                    "the hold cannot be left: " + obstacle.get().words());
        }
        neighbours.resumed();
        feed.resume();
        latch = null;
        pause = null;
        steering = true;
        lastFeedNanos = clock.nowNanos();
    }

    /** Stops the arm. An operation that has ended keeps its outcome. */
    void abort(String why) {
        if (steering) {
            stopSteering(why);
        }
        handOver(why);
    }

    /** As {@link #abort}, but leaves the arm to a retraction. */
    void handOver(String why) {
        steering = false;
        if (isUnderWay()) {
            aborted = why;
        }
    }

    private void stopSteering(String why) {
        steering = false;
        commander.hold(why).ifPresent(neighbours::hear);
    }

    void describe(ProcedureStatus.Builder status) {
        Latch hold = latch == null && isUnderWay() ? pause : latch;
        status.setState(state(hold != null))
                .setReason(aborted != null ? aborted : hold == null || (done && steering) ? "" : hold.trouble.words())
                .setFramesUsed(framesUsed)
                .setFramesMissed(framesMissed)
                .setLatchedHolds(latchedHolds);
        if (hold != null) {
            boolean latched = latch != null;
            status.setHold(Hold.newBuilder()
                    .setCause(latched ? hold.trouble.cause() : HOLD_CAUSE_MISSED_FRAMES)
                    .setLatched(latched)
                    .setSinceNs(hold.sinceNanos)
                    .setFollowing(steering && frames.streak() > 0)
                    .setObstacle(
                            latched && isUnderWay()
                                    ? obstacle().map(Trouble::words).orElse("")
                                    : ""));
        }
    }

    private ProcedureState state(boolean held) {
        if (!isUnderWay()) {
            return done ? PROCEDURE_STATE_DONE : PROCEDURE_STATE_ABORTED;
        }
        if (held) {
            return PROCEDURE_STATE_HOLD;
        }
        return feed.phase() == Guidance.Phase.APPROACH ? PROCEDURE_STATE_APPROACH : PROCEDURE_STATE_DRILLING;
    }
}
