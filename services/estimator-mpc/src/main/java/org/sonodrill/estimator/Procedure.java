package org.sonodrill.estimator;

import static org.sonodrill.messages.Messages.message;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_APPROACH;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_REGISTERING;

import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RobotStatus;

/**
 * One operation, from registering to done or aborted. The drill advances only on a fresh, accepted frame that directly
 * follows another, so silence stops the feed without anyone having to say so. Not thread-safe.
 */
public final class Procedure {
    private static final int FRAMES_TO_READY = 10;
    private static final int FRAMES_TO_RESUME = 3;
    private static final int FRAMES_AT_GOAL = 5;
    private static final Duration HOLD_AFTER = Duration.ofMillis(350);
    private static final Duration ABORT_AFTER = Duration.ofSeconds(5);
    private static final String NO_FRAMES = "no measurement arrives in time";

    private final Briefing briefing;
    private final long periodNanos;
    private final Robot robot;
    private final Clock clock;
    private final Cadence cadence;

    private ProcedureState state = PROCEDURE_STATE_REGISTERING;
    private String reason = NO_FRAMES;
    private String frameTrouble = NO_FRAMES;
    private String robotTrouble = "robot-gateway has not answered";
    private FrameStamp stamp = FrameStamp.getDefaultInstance();
    private @Nullable Measurement lastGood;
    private long lastGoodNanos;
    private long lastFeedNanos;
    private long startedNanos;
    private int streak;
    private int framesAtGoal;
    private long framesUsed;
    private long framesMissed;
    private @Nullable Guidance guidance;
    private Rotation startRotation = Rotation.IDENTITY;

    /** Begins to register; or is refused at once, if the controller could not reach the goal. */
    public Procedure(ProcedureSetup setup, Robot robot, Clock clock) {
        briefing = Briefing.of(setup);
        periodNanos = briefing.periodNanos();
        this.robot = robot;
        this.clock = clock;
        cadence = new Cadence(periodNanos);
        briefing.refusal().ifPresent(this::abort);
    }

    public boolean isUnderWay() {
        return state == PROCEDURE_STATE_APPROACH || state == PROCEDURE_STATE_DRILLING || state == PROCEDURE_STATE_HOLD;
    }

    /** Throws IllegalStateException unless the procedure is ready. */
    public ProcedureStatus start() {
        tick();
        if (state != PROCEDURE_STATE_READY || lastGood == null) {
            throw new IllegalStateException(
                    "the procedure is not ready to start: " + (reason.isEmpty() ? "it has already started" : reason));
        }
        guidance = briefing.begin(lastGood, clock);
        startRotation = Messages.pose(lastGood.getTools().getTrackerFromDrill()).rotation();
        startedNanos = clock.nowNanos();
        lastFeedNanos = startedNanos;
        enter(PROCEDURE_STATE_APPROACH, "");
        return status();
    }

    /** Sends no further target. An operation that has ended keeps its outcome. */
    public ProcedureStatus abort(String why) {
        if (state != PROCEDURE_STATE_ABORTED && state != PROCEDURE_STATE_DONE) {
            enter(PROCEDURE_STATE_ABORTED, why);
        }
        guidance = null;
        return status();
    }

    /** Takes note of the arms' condition. */
    public void observe(RobotStatus arms) {
        if (!arms.getDrillArm().getCommandable()) {
            robotTrouble =
                    "the drill arm cannot be commanded: " + arms.getDrillArm().getReason();
        } else if (!arms.getProbeArm().getCommandable()) {
            robotTrouble =
                    "the probe arm cannot be commanded: " + arms.getProbeArm().getReason();
        } else {
            robotTrouble = "";
        }
        if (isUnderWay() && !robotTrouble.isEmpty()) {
            abort(robotTrouble);
        }
    }

    /** Applies the time limits; call it several times a period. */
    public ProcedureStatus tick() {
        if (hasPassed(HOLD_AFTER, lastGoodNanos)) {
            streak = 0;
        }
        if (isPreparing()) {
            judgeReadiness();
        } else if (isUnderWay()) {
            if (hasPassed(Briefing.TIME_LIMIT, startedNanos)) {
                abort("the goal was not reached within " + Briefing.TIME_LIMIT.toSeconds() + " s");
            } else if (hasPassed(ABORT_AFTER, lastFeedNanos)) {
                abort("held for " + ABORT_AFTER.toSeconds() + " s: " + frameTrouble);
            } else if (hasPassed(HOLD_AFTER, lastGoodNanos)) {
                enter(PROCEDURE_STATE_HOLD, frameTrouble);
            }
        }
        return status();
    }

    /** Acts on one frame. The status holds a step if the controller took one and the robot accepted its target. */
    public ProcedureStatus accept(Measurement measurement) {
        tick();
        // A long search ends in a late rejection, whose reason the operator still needs.
        if (!measurement.hasAccepted()) {
            stamp = measurement.getStamp();
            return miss("registration rejects the frames: " + measurement.getRejection());
        }
        long acquired = measurement.getStamp().getAcquiredNs();
        if (!isFresh(measurement.getStamp()) || !cadence.isDue(acquired)) {
            return status();
        }
        stamp = measurement.getStamp();
        if (!Arrays.stream(measured(measurement).toArray()).allMatch(Double::isFinite)) {
            return miss("a measurement is not a number");
        }
        if (guidance != null) {
            return steer(guidance, measurement);
        }
        use(measurement);
        return tick();
    }

    private ProcedureStatus steer(Guidance guidance, Measurement measurement) {
        long missed = cadence.missedBefore(stamp.getAcquiredNs());
        if (missed > 0) {
            streak = 0;
        }
        boolean advance = streak >= (state == PROCEDURE_STATE_HOLD ? FRAMES_TO_RESUME : 1);
        Guidance.Decision decision = guidance.next(measurement, advance);
        if (decision instanceof Guidance.Stop stop) {
            return abort(stop.reason());
        }
        if (decision instanceof Guidance.Doubt doubt) {
            return abort(doubt.reason());
        }
        var move = (Guidance.Move) decision;
        stamp = Stamps.leaving("estimator-mpc", stamp, clock.nowNanos());
        Optional<CommandReply> reply = robot.command(target(move));
        if (reply.isEmpty()) {
            return miss("robot-gateway does not answer in time");
        }
        String refusal = reply.get().getRefusal();
        if (!refusal.isEmpty()) {
            return isFresh(stamp) ? abort("robot-gateway refused a target: " + refusal) : miss(NO_FRAMES);
        }
        stamp = Stamps.leaving("robot-gateway", stamp, clock.nowNanos());
        framesUsed++;
        framesMissed += missed;
        use(measurement);
        ControlStep step = move.step();
        if (advance && state != PROCEDURE_STATE_DONE) {
            lastFeedNanos = clock.nowNanos();
            enter(stateAfter(move.phase()), "");
        }
        return step == null ? status() : status().toBuilder().setStep(step).build();
    }

    /** Once done, the drill goes on following the breathing bone, but the controller feeds no further. */
    private ProcedureState stateAfter(Guidance.Phase phase) {
        return switch (phase) {
            case APPROACH -> PROCEDURE_STATE_APPROACH;
            case IN_BONE -> PROCEDURE_STATE_DRILLING;
            case AT_GOAL -> ++framesAtGoal >= FRAMES_AT_GOAL ? PROCEDURE_STATE_DONE : PROCEDURE_STATE_DRILLING;
        };
    }

    private ArmTarget target(Guidance.Move move) {
        // The state leaves the roll about the bit free. Tilting the start's rotation keeps it from wandering.
        Rotation tilt = Rotation.between(startRotation.apply(Vec3.X), move.directionInTracker());
        return ArmTarget.newBuilder()
                .setStamp(stamp)
                .setArm(Arm.ARM_DRILL)
                .setTrackerFromTool(message(new Pose<>(tilt.times(startRotation), move.tipInTracker())))
                .setDurationNs(periodNanos)
                .build();
    }

    private void judgeReadiness() {
        String objection;
        if (streak < FRAMES_TO_READY || lastGood == null) {
            objection = streak == 0 ? frameTrouble : "waiting for the registration to settle";
        } else {
            objection = briefing.objectionTo(measured(lastGood)).orElse(robotTrouble);
        }
        enter(objection.isEmpty() ? PROCEDURE_STATE_READY : PROCEDURE_STATE_REGISTERING, objection);
    }

    private void use(Measurement measurement) {
        cadence.use(measurement.getStamp().getAcquiredNs());
        lastGood = measurement;
        lastGoodNanos = clock.nowNanos();
        frameTrouble = NO_FRAMES;
        streak++;
    }

    private ProcedureStatus miss(String why) {
        frameTrouble = why;
        streak = 0;
        return tick();
    }

    private ProcedureStatus status() {
        ProcedureStatus.Builder status = ProcedureStatus.newBuilder();
        briefing.certificate().ifPresent(status::setCertificate);
        return status.setState(state)
                .setReason(reason)
                .setRefused(state == PROCEDURE_STATE_ABORTED && startedNanos == 0)
                .setStamp(stamp)
                .setFramesUsed(framesUsed)
                .setFramesMissed(framesMissed)
                .build();
    }

    private void enter(ProcedureState next, String why) {
        state = next;
        reason = why;
    }

    private boolean isPreparing() {
        return state == PROCEDURE_STATE_REGISTERING || state == PROCEDURE_STATE_READY;
    }

    private boolean hasPassed(Duration duration, long sinceNanos) {
        return clock.nowNanos() - sinceNanos > duration.toNanos();
    }

    private boolean isFresh(FrameStamp frame) {
        return Stamps.freshness(frame, clock.nowNanos()) == Stamps.Freshness.FRESH;
    }

    private static DrillState measured(Measurement measurement) {
        return Messages.state(measurement.getAccepted().getState());
    }
}
