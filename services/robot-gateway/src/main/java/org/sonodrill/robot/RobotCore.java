package org.sonodrill.robot;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.SessionState;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotHoldCause;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.Wrench;

/**
 * Both arms, without threads or sockets. Targets are checked on the caller's thread and handed over without a lock, so
 * each arm's {@link #answer} may run on a thread of its own while any thread calls the rest.
 */
public final class RobotCore {
    private static final Optional<Refusal> NOT_PREPARED =
            Optional.of(new Refusal(Refusal.Kind.NOT_PREPARED, "no operation has been prepared"));

    private final Clock clock;
    private final DrillSpec drillSpec;
    private final ArmSession drill;
    private final ArmSession probe;
    private final AtomicLongArray holdsByCause = new AtomicLongArray(RobotHoldCause.values().length);

    /** Guarded by this. */
    private @Nullable Operation operation;

    public RobotCore(Dialect dialect, Clock clock) {
        this(dialect, clock, ArmSpec.DEFAULT, DrillSpec.DEFAULT);
    }

    /** Makes a core for two arms that are of the given kind unless a setup names another. */
    public RobotCore(Dialect dialect, Clock clock, ArmSpec arm, DrillSpec drillSpec) {
        this.clock = clock;
        this.drillSpec = drillSpec;
        drill = new ArmSession(Arm.ARM_DRILL, dialect, arm, drillSpec);
        probe = new ArmSession(Arm.ARM_PROBE, dialect, arm, drillSpec);
    }

    /**
     * Stops both arms where they are. It changes nothing and throws IllegalArgumentException if the setup is invalid,
     * or IllegalStateException if an operation is under way that the setup does not abandon.
     */
    public synchronized void prepare(RobotSetup setup) {
        var next = new Operation(setup, drill, probe, drillSpec, new Latch(holdsByCause));
        ArmParts drillParts = drill.partsFor(setup.getDrillArm());
        ArmParts probeParts = probe.partsFor(setup.getProbeArm());
        if (operation != null) {
            if (operation.isUnderWay() && !setup.getAbandonOperation()) {
                throw new IllegalStateException("an operation is still under way"
                        + operation
                                .hold(clock.nowNanos())
                                .map(why -> ", held because " + why.words())
                                .orElse("")
                        + "; end it, or make sure that the drill is clear of the patient and abandon it");
            }
            operation.giveWayTo(next);
        }
        operation = next;
        drill.prepare(drillParts, clock.nowNanos());
        probe.prepare(probeParts, clock.nowNanos());
    }

    /** Starts the move to a target, in place of the one under way; or refuses it and changes nothing. */
    public CommandReply command(ArmTarget target) {
        return replyOf(submit(target));
    }

    static CommandReply replyOf(Optional<Refusal> refusal) {
        CommandReply.Builder reply = CommandReply.newBuilder();
        refusal.ifPresent(
                why -> reply.setRefusal(why.words()).setRefusalCause(why.kind().cause()));
        return reply.build();
    }

    synchronized Optional<Refusal> submit(ArmTarget target) {
        return operation == null ? NOT_PREPARED : operation.submit(target, clock.nowNanos());
    }

    /** Latches a hold, if an operation is under way. */
    public synchronized RobotStatus hold(RobotHoldRequest request) {
        if (operation != null) {
            operation.request(request.getReason(), clock.nowNanos());
        }
        return status();
    }

    /** Clears the latched hold, if there is one; or refuses, while a cause is present. It moves nothing. */
    public synchronized CommandReply resume(Lease lease) {
        return replyOf(operation == null ? NOT_PREPARED : operation.resume(lease.getCommander(), clock.nowNanos()));
    }

    /** Ends the operation under way, so that the next may be prepared. */
    public synchronized CommandReply release(Lease lease) {
        return replyOf(operation == null ? NOT_PREPARED : operation.release(lease.getCommander()));
    }

    public synchronized RobotStatus status() {
        long now = clock.nowNanos();
        RobotStatus.Builder status = RobotStatus.newBuilder().setForceLimitN(drillSpec.maxForceNewtons());
        if (operation != null) {
            status.setUnderWay(operation.isUnderWay());
            operation
                    .hold(now)
                    .ifPresent(why -> status.setHoldCause(why.cause()).setHoldReason(why.words()));
        }
        status.setDrillArm(describe(Arm.ARM_DRILL, now));
        return (uses(Arm.ARM_PROBE) ? status.setProbeArm(describe(Arm.ARM_PROBE, now)) : status).build();
    }

    /** Both arms count until a setup says that the probe has none. */
    synchronized boolean uses(Arm arm) {
        return arm == Arm.ARM_DRILL || operation == null || !operation.hasPassiveProbe();
    }

    private ArmStatus describe(Arm arm, long now) {
        ArmState state = stateOf(arm);
        Optional<Refusal> general = operation == null ? NOT_PREPARED : operation.objection(now);
        Optional<Refusal> refusal = state.objection(now)
                .map(words -> new Refusal(Refusal.Kind.NOT_COMMANDABLE, words))
                .or(() -> general);
        String session = state.sessionAt(now).name();
        ArmStatus.Builder status = ArmStatus.newBuilder()
                .setSessionState(session)
                .setSession(FriSessionState.valueOf("FRI_SESSION_STATE_" + session))
                .setFault(state.fault(now))
                .setHistory(sessionOf(arm).history())
                .setCommandable(refusal.isEmpty());
        refusal.ifPresent(
                why -> status.setReason(why.words()).setRefusalCause(why.kind().cause()));
        if (state.sessionAt(now) != SessionState.IDLE) {
            Arrays.stream(state.measured).forEach(status::addJointsRad);
            Arrays.stream(state.externalTorque).forEach(status::addExternalTorqueNm);
            if (state.session == SessionState.COMMANDING_ACTIVE) {
                Arrays.stream(state.sentPosition).forEach(status::addSetpointRad);
                Arrays.stream(state.sentTorque).forEach(status::addOverlayTorqueNm);
            }
            status.setCommandMode(state.commandModeMessage()).setControlMode(state.controlModeMessage());
            if (state.mode == CommandMode.TORQUE) {
                status.addAllAssumedStiffnessNmPerRad(sessionOf(arm).springs().newtonMetresPerRadian());
            }
            status.setReplyPeriodNs(state.replyPeriodNanos)
                    .setMaxReplyGapNs(state.maxReplyGapNanos)
                    .setTareN(state.tareNewtons)
                    .setMotor(state.motor);
            status.setForceN(state.forceNewtons).setForceFromSensor(state.forceFromSensor);
            if (operation != null) {
                operation
                        .gateOf(arm)
                        .ifPresent(gate -> status.setTrackerFromTool(gate.trackerFromTool(state.measured))
                                .setToolForceN(Messages.message(gate.forceInTool(state))));
            }
        }
        return status.build();
    }

    synchronized long holdsLatchedBy(RobotHoldCause cause) {
        if (operation != null) {
            var unused = operation.hold(clock.nowNanos());
        }
        return holdsByCause.get(cause.getNumber());
    }

    /** Takes a sample of the drill's force sensor. One that is not finite, or not the newest, is ignored. */
    public void onWrench(Wrench wrench) {
        drill.onWrench(wrench, clock.nowNanos());
    }

    /** @deprecated Use {@link #onWrench}. */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public void feel(Wrench wrench) {
        onWrench(wrench);
    }

    /**
     * Takes one datagram from an arm's controller: the buffer's remaining bytes. Returns true if the reply's content
     * has been replaced and is ready to be read or sent. It waits for nothing and allocates nothing.
     */
    public boolean answer(Arm arm, ByteBuffer monitoring, ByteBuffer reply) {
        return sessionOf(arm).answer(monitoring, reply, clock.nowNanos());
    }

    ArmState stateOf(Arm arm) {
        return sessionOf(arm).state();
    }

    private ArmSession sessionOf(Arm arm) {
        if (arm != Arm.ARM_DRILL && arm != Arm.ARM_PROBE) {
            throw new IllegalArgumentException("there is no arm " + arm);
        }
        return arm == Arm.ARM_DRILL ? drill : probe;
    }
}
