package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_DOUBT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_FORCE;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_MISSED_FRAMES;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_ROBOT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_SOLVER;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_APPROACH;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_RETRACT;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_CONTROLLER;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_DOUBT;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_SOLVER_LATE;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_TIME_LIMIT;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.Decision;
import org.sonodrill.estimator.Stage.Event;
import org.sonodrill.hardware.Timings;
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

    private record Since(Trouble trouble, long nanos) {}

    private final Feed feed;
    private final StateMachine machine;
    private final Commander commander;
    private final FrameWatch frames;
    private final GatewayHealth gateways;
    private final Timeouts timeouts;
    private final ProcedureClock clock;
    private final long startedNanos;

    private boolean attended;
    /** Why the operation has ended short of its goal. */
    private @Nullable Trouble aborted;

    private @Nullable Since latch;
    private @Nullable Since pause;
    /** When this hold last cast doubt on the certificate; 0 if it has not. */
    private long voidedNanos;

    private long lastFeedNanos;
    private Trouble lastMiss = Trouble.NO_FRAMES;
    private int framesAtGoal;
    private int latchedHolds;
    private int latches;
    private long framesUsed;
    private long framesMissed;

    Drilling(Feed feed, Parts parts, boolean attended) {
        this.feed = feed;
        machine = parts.machine();
        commander = parts.commander();
        frames = parts.frames();
        gateways = parts.gateways();
        timeouts = parts.timeouts();
        clock = parts.clock();
        this.attended = attended;
        startedNanos = clock.nowNanos();
        lastFeedNanos = startedNanos;
        machine.fire(Event.START);
    }

    Feed feed() {
        return feed;
    }

    long deadlineNanos() {
        return startedNanos + Timings.OPERATION_LIMIT.toNanos();
    }

    Optional<Trouble> latch() {
        return Optional.ofNullable(latch).map(Since::trouble);
    }

    /** Counts every latch, and every change of a latched hold's cause. */
    int latches() {
        return latches;
    }

    Optional<HoldCause> latched() {
        return Optional.ofNullable(latch).map(held -> held.trouble.cause());
    }

    void tick() {
        long now = clock.nowNanos();
        if (machine.stage().isSteering()) {
            watchForFaults(now);
        }
        if (!machine.stage().isOnTheWayIn()) {
            return;
        }
        if (now > deadlineNanos()) {
            String words = "the goal was not reached within " + Timings.OPERATION_LIMIT.toSeconds() + " s";
            abort(latch == null ? Trouble.of(REASON_KIND_TIME_LIMIT, words) : latch.trouble.after(words + ": "));
        } else if (latch != null && !attended && now - latch.nanos > Timings.UNATTENDED_HOLD.toNanos()) {
            abort(latch.trouble.after("held for " + Timings.UNATTENDED_HOLD.toSeconds() + " s: "));
        }
    }

    private void watchForFaults(long now) {
        Optional<Trouble> certain = gateways.ofArms().or(() -> gateways.certainOfDevices(now));
        if (frames.streak() == 0) {
            lastMiss = gateways.ofDevices().orElse(frames.trouble());
        }
        if (certain.isPresent()) {
            fault(certain.get());
        } else if (frames.isSilentFor(timeouts.lossNanos())) {
            fault(lastMiss);
        } else if (latch == null && !machine.is(Stage.DONE) && now - lastFeedNanos > timeouts.stallNanos()) {
            fault(lastMiss.after("too few consecutive frames are usable: "));
        } else if (frames.isSilentFor(timeouts.pauseNanos())) {
            pause = new Since(lastMiss, pause == null ? now : pause.nanos);
            machine.fire(Event.PAUSE, new Trouble(HOLD_CAUSE_MISSED_FRAMES, lastMiss.kind(), lastMiss.words()));
        }
    }

    /** Acts on an admitted frame. Returns the controller's step, if it took one and the robot accepted its target. */
    Optional<ControlStep> steer(Measurement frame) {
        long missed = frames.missedBefore(frame);
        boolean advance = latch == null && frames.streak() >= (pause == null ? 1 : FRAMES_TO_RESUME);
        Decision decision = feed.next(frame, gateways, advance);
        if (!(decision instanceof Decision.Move move)) {
            frames.use(frame);
            if (decision instanceof Decision.Doubt doubt) {
                fault(new Trouble(HOLD_CAUSE_DOUBT, REASON_KIND_DOUBT, doubt.reason()));
            } else {
                abort(Trouble.of(REASON_KIND_CONTROLLER, ((Decision.Stop) decision).reason()));
            }
            return Optional.empty();
        }
        Measurement sent = Stamped.leaving("estimator-mpc", frame, clock);
        Optional<Trouble> trouble = commander.send(feed.pose(move), sent, feed.hasFed() && !machine.is(Stage.DONE));
        if (trouble.isPresent()) {
            frames.miss(trouble.get());
            if (trouble.get().cause() == HOLD_CAUSE_ROBOT) {
                fault(trouble.get());
            }
            return Optional.empty();
        }
        frames.use(Stamped.leaving("robot-gateway", sent, clock));
        feed.delivered();
        framesUsed++;
        framesMissed += missed;
        if (feed.hasFed()) {
            onFeed();
        } else if (feed.hasSolverFailed() && latch == null) {
            hold(new Trouble(
                    HOLD_CAUSE_SOLVER, REASON_KIND_SOLVER_LATE, "the solver keeps failing to find a plan in time"));
        }
        return Optional.ofNullable(move.step());
    }

    /** Once done, the drill goes on following the breathing bone, but the controller feeds no further. */
    private void onFeed() {
        lastFeedNanos = clock.nowNanos();
        lastMiss = Trouble.NO_FRAMES;
        pause = null;
        machine.fire(Event.FEED);
        if (feed.phase() == Decision.Phase.AT_GOAL && ++framesAtGoal >= FRAMES_AT_GOAL) {
            machine.fire(Event.GOAL);
        }
    }

    /** Counts the frames that were lost before one that moves nothing. */
    void onUnusedFrame(Measurement frame) {
        framesMissed += machine.stage().isOnTheWayIn() ? frames.missedBefore(frame) : 0;
    }

    /** A blind hold stays blind and keeps its first cause, so nothing that comes back by itself can move the arm. */
    void fault(Trouble why) {
        if (!machine.stage().isSteering()) {
            return;
        }
        stopArm(why);
        // What robot-gateway had latched already is why it refused.
        Trouble cause = gateways.ofArms()
                .filter(first -> first.cause() == HOLD_CAUSE_FORCE && why.cause() == HOLD_CAUSE_ROBOT)
                .orElse(why);
        enterHold(Event.FAULT, cause);
    }

    /** Whoever holds the drill is there to resume it. */
    void holdForOperator(String why) {
        attended = true;
        if (latch == null) {
            hold(Trouble.byOperator(why));
        }
    }

    private void hold(Trouble why) {
        enterHold(Event.HOLD, why);
    }

    private void enterHold(Event event, Trouble why) {
        latchedHolds += latch == null && machine.stage().isOnTheWayIn() ? 1 : 0;
        latches++;
        latch = new Since(why, latch == null ? clock.nowNanos() : latch.nanos);
        machine.fire(event, why);
    }

    /** Stops the feed, which then goes on only after a fresh registration, and on the operator's explicit word. */
    void requireConsent(Trouble why) {
        if (machine.is(Stage.FEEDING) || machine.is(Stage.PAUSED)) {
            fault(why);
        }
        voidedNanos = machine.stage().isOnTheWayIn() ? clock.lastNanos() : 0;
    }

    private boolean needsRegistration() {
        return voidedNanos != 0
                && frames.lastGood()
                        .filter(frame -> frame.getSearchStartedNs() >= voidedNanos)
                        .isEmpty();
    }

    /** Says why the feed may not go on now. */
    private Optional<Trouble> obstacle() {
        return gateways.lastingOfArms().or(gateways::ofDevices).or(() -> {
            int streak = frames.streak();
            if (streak > 0 && needsRegistration()) {
                return Optional.of(
                        Trouble.NONE.after("the certificate is void, so the vertebra must first be registered again"));
            }
            return streak >= (voidedNanos == 0 ? FRAMES_TO_RESUME : Readiness.FRAMES_TO_READY)
                    ? Optional.empty()
                    : Optional.of(streak == 0 ? frames.trouble() : Trouble.SETTLING);
        });
    }

    void resume(boolean withoutCertificate) {
        obstacle()
                .or(() -> voidedNanos == 0 || withoutCertificate
                        ? Optional.empty()
                        : Optional.of(Trouble.NONE.after(
                                "the certificate is void, so the operator must confirm continuing without it")))
                .or(commander::resume)
                .ifPresent(why -> {
                    throw new IllegalStateException("cannot resume from the hold: " + why.words());
                });
        gateways.resumed();
        feed.resume();
        voidedNanos = 0;
        latch = null;
        pause = null;
        lastFeedNanos = clock.nowNanos();
        machine.fire(Event.RESUME);
    }

    /** Stops the arm. An operation that has ended keeps its outcome. */
    void abort(Trouble why) {
        if (machine.stage().isSteering()) {
            stopArm(why);
        }
        endShort(why);
        machine.fire(Event.ABORT, why);
    }

    /** Takes note that the goal will not be reached, unless it has been. */
    void endShort(Trouble why) {
        if (machine.stage().isOnTheWayIn()) {
            aborted = why;
            framesMissed += frames.overdue(clock.lastNanos());
        }
    }

    private void stopArm(Trouble why) {
        commander.hold(why.words()).ifPresent(gateways::onStatus);
    }

    void describe(ProcedureStatus.Builder status) {
        Stage stage = machine.stage();
        Since hold = stage == Stage.PAUSED ? pause : latch;
        Trouble reason = aborted != null ? aborted : hold == null || stage == Stage.DONE ? Trouble.NONE : hold.trouble;
        status.setState(state(stage))
                .setReason(reason.words())
                .setReasonKind(reason.kind())
                .setFramesUsed(framesUsed)
                .setFramesMissed(framesMissed + (stage.isOnTheWayIn() ? frames.overdue(clock.lastNanos()) : 0))
                .setLatchedHolds(latchedHolds);
        if (hold != null) {
            boolean latched = latch != null;
            status.setHold(Hold.newBuilder()
                    .setCause(latched ? hold.trouble.cause() : HOLD_CAUSE_MISSED_FRAMES)
                    .setLatched(latched)
                    .setNeedsConsent(voidedNanos != 0 && stage.isOnTheWayIn())
                    .setNeedsRegistration(needsRegistration() && stage.isOnTheWayIn())
                    .setSinceNs(hold.nanos)
                    .setFollowing(stage.isSteering() && frames.streak() > 0)
                    .setObstacle(
                            latched && stage.isOnTheWayIn()
                                    ? obstacle().map(Trouble::words).orElse("")
                                    : ""));
        }
    }

    private ProcedureState state(Stage stage) {
        return switch (stage) {
            case FEEDING ->
                feed.phase() == Decision.Phase.APPROACH ? PROCEDURE_STATE_APPROACH : PROCEDURE_STATE_DRILLING;
            case PAUSED, HELD, HELD_BLIND -> PROCEDURE_STATE_HOLD;
            case RETRACTING -> PROCEDURE_STATE_RETRACT;
            default -> aborted == null ? PROCEDURE_STATE_DONE : PROCEDURE_STATE_ABORTED;
        };
    }
}
