package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_DOUBT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_PATIENT_MOVED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_READY;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_REGISTERING;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_CONTROLLER;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_OPERATOR;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_START_POSE;

import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.Stage.Event;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.Outage;
import org.sonodrill.v1.Outage.Peer;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.SweepPlan;
import org.sonodrill.v1.TrackingStatus;

/**
 * One operation: it waits for {@link Readiness}, lets {@link Sweeping} move the probe, hands the drill to
 * {@link Drilling}, and on the operator's word to {@link Retracting}. {@link Stage} lists its transitions. An order that
 * does not fit the state throws IllegalStateException, and changes nothing. Not thread-safe.
 */
public final class Procedure {
    private final ControlTask task;
    private final ControlPlan plan;
    private final boolean attended;
    private final boolean dryRun;
    private final SweepPlan sweepPlan;
    private final ProcedureClock clock;
    private final Clock solverClock;
    private final StateMachine machine;
    private final FrameWatch frames;
    private final JumpWatch jumps;
    private final GatewayHealth gateways;
    private final Commander commander;
    private final Parts parts;
    private final Readiness readiness;
    private final CertificateWatch certificate;

    /** Why the operation was refused. */
    private Trouble refusal = Trouble.NONE;

    private @Nullable Sweeping sweeping;
    private @Nullable Drilling drilling;
    private @Nullable Retracting retracting;
    private double startDepthMetres;

    /** The last frame before the fits came under suspicion, for as long as they are. */
    private @Nullable Measurement lastBelieved;

    /** Begins to register; or is refused at once, if the controller could not reach the goal. */
    public Procedure(ProcedureSetup setup, Robot robot, Clock clock) {
        this(setup, ControlTask.RULES_REVISION, robot, clock, clock);
    }

    Procedure(ProcedureSetup setup, int rulesRevision, Robot robot, Clock time, Clock solverClock) {
        task = ControlTask.of(setup, rulesRevision);
        plan = ControllerCatalog.named(setup.getController()).plan(task);
        attended = setup.getAttended();
        dryRun = setup.getDryRun();
        sweepPlan = setup.getSweep();
        if (sweepPlan.getScrewFromViewsCount() > 0) {
            // A pose that is unset is refused now, and not at the start.
            Stream.concat(sweepPlan.getScrewFromViewsList().stream(), Stream.of(sweepPlan.getScrewFromTrackingView()))
                    .forEach(Messages::pose);
            if (setup.getPassiveProbe()) {
                var unused = Messages.pose(sweepPlan.getScrewFromPatient());
            }
        }
        clock = new ProcedureClock(time);
        this.solverClock = solverClock;
        var timeouts = new Timeouts(task.periodNanos());
        machine = new StateMachine(clock, task.screwLengthMetres());
        frames = new FrameWatch(timeouts, clock);
        jumps = new JumpWatch(task.screwLengthMetres());
        gateways = new GatewayHealth(timeouts, setup.getPassiveProbe() ? new HolderWatch() : null);
        commander = new Commander(robot, gateways, clock, task.periodNanos());
        parts = new Parts(machine, commander, frames, gateways, timeouts, clock);
        readiness = new Readiness(sweepPlan, task.screwLengthMetres(), parts);
        certificate = new CertificateWatch(plan.certificate(), task, parts);
        plan.refusal().ifPresent(why -> refuse(Trouble.of(REASON_KIND_CONTROLLER, why)));
    }

    public boolean isUnderWay() {
        return machine.stage().isSweep() || machine.stage().isOnTheWayIn() || machine.is(Stage.RETRACTING);
    }

    public ProcedureStatus start() {
        if (dryRun) {
            throw new IllegalStateException("this is a dry run, in which nothing moves");
        }
        Optional<String> objection = machine.is(Stage.REGISTERING)
                ? readiness.objection().map(Trouble::words)
                : Optional.of(machine.is(Stage.REFUSED) ? refusal.words() : "it has already started");
        objection.ifPresent(why -> {
            throw new IllegalStateException("the procedure is not ready to start: " + why);
        });
        Measurement start = frames.lastGood().orElseThrow();
        gateways.holder().ifPresent(HolderWatch::seat);
        if (sweepPlan.getScrewFromViewsCount() > 0
                && gateways.holder().isEmpty()
                && !start.getAccepted().getPatient().getSwept()) {
            sweeping = new Sweeping(sweepPlan, start, parts);
        } else {
            approach();
        }
        return status();
    }

    private void approach() {
        Measurement start = frames.lastGood().orElseThrow();
        startDepthMetres = Feed.stateIn(start).tip().x();
        Observation first = Feed.observe(start, gateways, false, clock);
        var controller = new GuardedController(() -> plan.start(first, solverClock), first);
        Optional<String> why = controller.refusal();
        if (why.isPresent()) {
            controller.certificate().ifPresent(certificate::onRefusal);
            refuse(Trouble.of(REASON_KIND_CONTROLLER, why.get()));
        } else {
            drilling = new Drilling(new Feed(controller, start, parts.timeouts(), clock), parts, attended);
        }
    }

    /** Latches a hold in which the drill follows the bone, or stops a sweep or a retraction. */
    public ProcedureStatus hold() {
        tick();
        if (sweeping != null && machine.stage().isSweep()) {
            sweeping.holdForOperator("held by the operator");
            return status();
        }
        if (drilling == null || !isUnderWay()) {
            throw new IllegalStateException("there is nothing to hold: the drill is not under way");
        }
        if (retracting != null) {
            retracting.stop(Event.HOLD, Trouble.byOperator("held by the operator"));
        } else {
            drilling.holdForOperator("held by the operator");
        }
        return status();
    }

    public ProcedureStatus resume() {
        return resume(false);
    }

    /** The argument is the operator's word that the drill is to go on although its certificate is void. */
    public ProcedureStatus resume(boolean withoutCertificate) {
        tick();
        if (machine.is(Stage.SWEEP_HELD)) {
            machine.fire(Event.RESUME);
            return status();
        }
        if (drilling == null || !machine.accepts(Event.RESUME)) {
            throw new IllegalStateException("there is nothing to resume: "
                    + (drilling == null || isUnderWay() ? "no hold is latched" : "the operation has ended"));
        }
        if (machine.is(Stage.RETRACTION_STOPPED)) {
            return retract();
        }
        drilling.resume(withoutCertificate);
        lastBelieved = null;
        return status();
    }

    /** Ends the operation, and takes the drill back along its hole. */
    public ProcedureStatus retract() {
        ProcedureStatus before = tick();
        if (drilling == null || commander.lease().isEmpty()) {
            throw new IllegalStateException("there is nothing to retract: the drill has not moved");
        }
        if (!machine.accepts(Event.RETRACT)) {
            throw new IllegalStateException(
                    switch (machine.stage()) {
                        case RETRACTED -> "the drill has been retracted already";
                        case RETRACTING -> "the drill is being retracted already";
                        default -> "the drill is feeding; hold it first";
                    });
        }
        gateways.lastingOfArms().or(commander::resume).ifPresent(why -> {
            throw new IllegalStateException("the drill cannot be retracted: " + why.words());
        });
        gateways.resumed();
        drilling.endShort(Trouble.byOperator("retracted by the operator from a hold: " + before.getReason()));
        machine.fire(Event.RETRACT);
        // A controller can wait for its next frame.
        boolean seen = lastBelieved == null
                && (drilling.feed().controller().steersThroughout()
                        ? !frames.isSilentFor(parts.timeouts().lossNanos())
                        : frames.streak() >= Drilling.FRAMES_TO_RESUME
                                && gateways.ofDevices().isEmpty());
        Measurement last = lastBelieved == null ? frames.lastGood().orElseThrow() : lastBelieved;
        retracting = new Retracting(parts, drilling.feed(), startDepthMetres, last, seen);
        return status();
    }

    /** Stops the arm. An operation that has ended keeps its outcome. */
    public ProcedureStatus abort(String why) {
        if (retracting != null) {
            retracting.stop(Event.ABORT, Trouble.byOperator(why));
        } else if (drilling != null) {
            drilling.abort(Trouble.byOperator(why));
        } else if (machine.accepts(Event.ABORT)) {
            // Whoever gives up before the start most often does so for what keeps it waiting.
            refuse(Trouble.of(
                    readiness
                            .objection()
                            .filter(unused -> sweeping == null)
                            .map(Trouble::kind)
                            .orElse(REASON_KIND_OPERATOR),
                    why));
        }
        return status();
    }

    private void refuse(Trouble why) {
        refusal = why;
        machine.fire(Event.ABORT, why);
        if (sweeping != null) {
            commander.release();
        }
    }

    public void observe(RobotStatus arms) {
        gateways.onStatus(arms);
    }

    public void observe(TrackingStatus devices) {
        gateways.onStatus(devices);
    }

    public void observe(Outage outage) {
        Peer peer = Outages.peerOf(outage);
        gateways.onOutage(peer);
        if (peer == Peer.PEER_OPERATOR
                && attended
                && drilling != null
                && machine.stage().isOnTheWayIn()) {
            drilling.holdForOperator("no operator is connected any more");
        } else if (peer == Peer.PEER_OPERATOR
                && attended
                && sweeping != null
                && machine.stage().isSweep()) {
            sweeping.holdForOperator("no operator is connected any more");
        }
    }

    /** Acts on what has been observed, and applies the time limits; call it several times a period. */
    public ProcedureStatus tick() {
        if (retracting != null) {
            retracting.tick();
        } else if (drilling != null) {
            drilling.tick();
        } else if (sweeping != null && machine.stage().isSweep()) {
            sweep(sweeping);
        } else if (machine.is(Stage.REGISTERING)) {
            readiness
                    .handSweep()
                    .flatMap(byHand -> byHand.failure(clock.nowNanos()))
                    .ifPresent(why -> refuse(why.after("the sweep has failed: ")));
        }
        return status();
    }

    private void sweep(Sweeping sweep) {
        Optional<Trouble> trouble = sweep.tick();
        if (trouble.isPresent()) {
            refuse(trouble.get().after("the sweep has failed: "));
        } else if (machine.is(Stage.SWEEPING) && sweep.isFinished()) {
            readiness
                    .objection()
                    .ifPresentOrElse(
                            why -> {
                                if (why.kind() == REASON_KIND_START_POSE) {
                                    refuse(why);
                                }
                            },
                            this::approach);
        }
    }

    /** Acts on one frame. The status holds a step if the controller took one and the robot accepted its target. */
    public ProcedureStatus accept(Measurement measurement) {
        // First, so that no frame from a probe that has been knocked can steer.
        gateways.holder().ifPresent(holder -> readiness.followProbe(holder, measurement));
        tick();
        if (sweeping != null && machine.stage().isSweep()) {
            sweeping.onFrame(measurement);
        }
        if (!frames.admits(measurement)) {
            return tick();
        }
        if (machine.is(Stage.REGISTERING) && (task.learnsArmFirst() || sweepPlan.getScrewFromViewsCount() > 0)) {
            gateways.align(measurement.getTools());
        }
        if (retracting == null || lastBelieved == null) {
            machine.onDepth(Feed.stateIn(measurement).tip().x());
        }
        Optional<Measurement> before = frames.lastGood();
        jumps.see(measurement).ifPresent(this::distrust);
        Optional<ControlStep> step = Optional.empty();
        if (drilling != null && machine.stage().isSteering()) {
            step = drilling.steer(measurement);
        } else {
            if (drilling != null) {
                drilling.onUnusedFrame(measurement);
            }
            frames.use(measurement);
            if (retracting != null) {
                step = retracting.follow(measurement);
            }
        }
        if (lastBelieved == null && areFitsInDoubt()) {
            lastBelieved = before.orElse(measurement);
        }
        return step.map(taken -> status().toBuilder().setStep(taken).build()).orElseGet(this::status);
    }

    private void distrust(Trouble jump) {
        frames.miss(jump);
        if (retracting != null) {
            retracting.goBlind();
            lastBelieved = lastBelieved == null && !task.hasFirstRules()
                    ? frames.lastGood().orElse(null)
                    : lastBelieved;
        } else if (drilling != null) {
            drilling.fault(jump);
        }
        if (drilling != null) {
            certificate.onJump(jump, drilling);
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

    private ProcedureStatus status() {
        ProcedureStatus.Builder status = ProcedureStatus.newBuilder().setStamp(frames.newest());
        if (drilling != null) {
            certificate.review(drilling, retracting);
        }
        certificate.current().ifPresent(status::setCertificate);
        machine.describe(status);
        if (drilling != null) {
            drilling.describe(status);
            if (!machine.is(Stage.RETRACTED)) {
                status.setSecondsLeft((int)
                        Math.max(0, Math.ceil((double) (drilling.deadlineNanos() - clock.lastNanos()) / 1e9)));
            }
        } else if (sweeping != null && machine.stage().isSweep()) {
            sweeping.describeState(status);
        } else {
            boolean refused = machine.is(Stage.REFUSED);
            Optional<Trouble> objection = refused ? Optional.of(refusal) : readiness.objection();
            status.setState(
                            refused
                                    ? PROCEDURE_STATE_ABORTED
                                    : objection.isEmpty() ? PROCEDURE_STATE_READY : PROCEDURE_STATE_REGISTERING)
                    .setRefused(refused);
            objection.ifPresent(why -> status.setReason(why.words()).setReasonKind(why.kind()));
        }
        if (retracting != null) {
            status.setRetraction(retracting.describe());
        }
        if (sweeping != null) {
            status.setSweep(sweeping.describe());
        } else {
            readiness.handSweep().map(HandSweep::describe).ifPresent(status::setSweep);
        }
        return status.build();
    }
}
