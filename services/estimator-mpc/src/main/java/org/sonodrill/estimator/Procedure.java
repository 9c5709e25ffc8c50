package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_DOUBT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_PATIENT_MOVED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_REGISTERING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_RETRACT;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.Outage;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RetractionState;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingStatus;

/**
 * One operation: it registers, hands the arm to {@link Drilling}, and on the operator's word to a {@link Withdrawal}.
 * An order that does not fit the state throws IllegalStateException, and changes nothing. Not thread-safe.
 */
public final class Procedure {
    private static final int FRAMES_TO_READY = 10;

    private final Briefing briefing;
    private final boolean attended;
    private final Clock clock;
    private final Patience patience;
    private final FrameWatch frames;
    private final JumpWatch jumps;
    private final Neighbours neighbours;
    private final Commander commander;

    private @Nullable String refusal;
    private @Nullable Drilling drilling;
    private @Nullable Withdrawal withdrawal;
    private double startDepthMetres;

    /** The last frame before the fits came under suspicion, for as long as they are. */
    private @Nullable Measurement lastBelieved;

    /** Begins to register; or is refused at once, if the controller could not reach the goal. */
    public Procedure(ProcedureSetup setup, Robot robot, Clock clock) {
        briefing = Briefing.of(setup);
        attended = setup.getAttended();
        this.clock = clock;
        patience = new Patience(briefing.periodNanos());
        frames = new FrameWatch(patience, clock);
        jumps = new JumpWatch(briefing.screwLengthMetres());
        neighbours = new Neighbours(patience);
        commander = new Commander(robot, clock, briefing.periodNanos());
        refusal = briefing.refusal().orElse(null);
    }

    public boolean isUnderWay() {
        return isRetracting() || (drilling != null && drilling.isUnderWay());
    }

    public ProcedureStatus start() {
        Optional<String> objection =
                drilling != null ? Optional.of("it has already started") : Optional.ofNullable(refusal);
        objection.or(this::whyNotReady).ifPresent(why -> {
            throw new IllegalStateException("the procedure is not ready to start: " + why);
        });
        Measurement start = frames.lastGood().orElseThrow();
        startDepthMetres = Feed.stateIn(start).tip().x();
        var feed = new Feed(briefing.begin(start, clock), start, patience, clock);
        drilling = new Drilling(feed, commander, frames, neighbours, patience, clock, attended);
        return status();
    }

    /** Latches a hold in which the drill follows the bone, or stops a retraction. */
    public ProcedureStatus hold() {
        tick();
        if (withdrawal != null && withdrawal.isUnderWay()) {
            withdrawal.stop("held by the operator");
        } else if (drilling != null && drilling.isUnderWay()) {
            drilling.holdForOperator("held by the operator");
        } else {
            throw new IllegalStateException("there is nothing to hold: the drill is not under way");
        }
        return status();
    }

    public ProcedureStatus resume() {
        tick();
        if (drilling == null || !drilling.isUnderWay() || drilling.latched().isEmpty()) {
            throw new IllegalStateException("there is nothing to resume: "
                    + (drilling == null || drilling.isUnderWay() ? "no hold is latched" : "the operation has ended"));
        }
        drilling.resume();
        lastBelieved = null;
        return status();
    }

    /** Ends the operation, and takes the drill back along its hole. */
    public ProcedureStatus retract() {
        ProcedureStatus before = tick();
        if (drilling == null || commander.lease().isEmpty()) {
            throw new IllegalStateException("there is nothing to retract: the drill has not moved");
        }
        if (before.getRetraction().getState() == RetractionState.RETRACTION_STATE_FINISHED) {
            throw new IllegalStateException("the drill has been retracted already");
        }
        if (isUnderWay() && before.getState() != PROCEDURE_STATE_HOLD) {
            throw new IllegalStateException(
                    isRetracting() ? "the drill is being retracted already" : "the drill is feeding; hold it first");
        }
        neighbours.lastingOfArms().or(commander::resume).ifPresent(why -> {
            throw new IllegalStateException("the drill cannot be retracted: " + why.words());
        });
        neighbours.resumed();
        drilling.handOver("retracted by the operator from a hold: " + before.getReason());
        boolean seen = lastBelieved == null
                && frames.streak() >= Drilling.FRAMES_TO_RESUME
                && neighbours.ofDevices().isEmpty();
        Measurement last = lastBelieved == null ? frames.lastGood().orElseThrow() : lastBelieved;
        withdrawal = new Withdrawal(commander, neighbours, patience, clock, startDepthMetres, last, seen);
        return status();
    }

    /** Stops the arm. An operation that has ended keeps its outcome. */
    public ProcedureStatus abort(String why) {
        if (withdrawal != null) {
            withdrawal.stop(why);
        } else if (drilling != null) {
            drilling.abort(why);
        } else if (refusal == null) {
            refusal = why;
        }
        return status();
    }

    public void observe(RobotStatus arms) {
        neighbours.hear(arms);
    }

    public void observe(TrackingStatus devices) {
        neighbours.hear(devices);
    }

    public void observe(Outage outage) {
        neighbours.lose(outage.getService());
        if (outage.getService().equals(Neighbours.OPERATOR) && attended && drilling != null && drilling.isUnderWay()) {
            drilling.holdForOperator("nobody watches the operation any more");
        }
    }

    /** Acts on what has been observed, and applies the time limits; call it several times a period. */
    public ProcedureStatus tick() {
        if (withdrawal != null) {
            withdrawal.tick();
        } else if (drilling != null) {
            drilling.tick();
        }
        return status();
    }

    /** Acts on one frame. The status holds a step if the controller took one and the robot accepted its target. */
    public ProcedureStatus accept(Measurement measurement) {
        tick();
        if (!frames.admits(measurement)) {
            return tick();
        }
        Optional<Measurement> before = frames.lastGood();
        jumps.see(measurement).ifPresent(this::distrust);
        Optional<ControlStep> step = Optional.empty();
        if (drilling != null && drilling.isSteering()) {
            step = drilling.steer(measurement);
        } else {
            frames.use(measurement);
            if (withdrawal != null) {
                withdrawal.follow(measurement);
            }
        }
        if (lastBelieved == null && areFitsInDoubt()) {
            lastBelieved = before.orElse(measurement);
        }
        return step.map(taken -> status().toBuilder().setStep(taken).build()).orElseGet(this::status);
    }

    private void distrust(Trouble jump) {
        frames.miss(jump);
        if (withdrawal != null) {
            withdrawal.goBlind();
        } else if (drilling != null) {
            drilling.latch(jump);
        }
    }

    /** A jump may as well be a fit that has slipped to another place. */
    private boolean areFitsInDoubt() {
        return drilling != null
                && drilling.latched()
                        .filter(cause -> cause == HOLD_CAUSE_DOUBT || cause == HOLD_CAUSE_PATIENT_MOVED)
                        .isPresent();
    }

    /** Returns the lease that robot-gateway must be relieved of before the next operation. */
    Optional<Lease> lease() {
        return commander.lease();
    }

    private Optional<String> whyNotReady() {
        int streak = frames.streak();
        if (streak == 0) {
            return Optional.of(neighbours.ofDevices().orElse(frames.trouble()).words());
        }
        if (streak < FRAMES_TO_READY) {
            return Optional.of("waiting for the registration to settle");
        }
        return briefing.objectionTo(Feed.stateIn(frames.lastGood().orElseThrow()))
                .or(() -> neighbours.ofArms().or(neighbours::ofDevices).map(Trouble::words));
    }

    private boolean isRetracting() {
        return withdrawal != null && withdrawal.isUnderWay();
    }

    private ProcedureStatus status() {
        ProcedureStatus.Builder status = ProcedureStatus.newBuilder().setStamp(frames.newest());
        briefing.certificate().ifPresent(status::setCertificate);
        if (drilling != null) {
            drilling.describe(status);
        } else if (refusal != null) {
            status.setState(PROCEDURE_STATE_ABORTED).setReason(refusal).setRefused(true);
        } else {
            Optional<String> objection = whyNotReady();
            status.setState(objection.isEmpty() ? PROCEDURE_STATE_READY : PROCEDURE_STATE_REGISTERING)
                    .setReason(objection.orElse(""));
        }
        if (withdrawal != null) {
            status.setRetraction(withdrawal.describe());
        }
        return (isRetracting() ? status.setState(PROCEDURE_STATE_RETRACT) : status).build();
    }
}
