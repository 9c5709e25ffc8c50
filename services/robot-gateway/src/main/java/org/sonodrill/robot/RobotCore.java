package org.sonodrill.robot;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.SessionState;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.Wrench;

/**
 * Both arms, without threads or sockets. Targets are checked on the caller's thread and handed over without a lock, so
 * each arm's {@link #answer} may run on a thread of its own while any thread calls the rest.
 */
public final class RobotCore {
    private static final String NOT_PREPARED = "no operation has been prepared";

    private final Clock clock;
    private final ArmSession drill;
    private final ArmSession probe;

    /** Guarded by this; empty until prepared. */
    private Map<Arm, TargetGate> gates = Map.of();

    public RobotCore(Dialect dialect, Clock clock) {
        this.clock = clock;
        drill = new ArmSession(dialect);
        probe = new ArmSession(dialect);
    }

    /** Stops both arms where they are. Throws IllegalArgumentException, and changes nothing, if a pose is invalid. */
    public synchronized void prepare(RobotSetup setup) {
        gates = Map.of(
                Arm.ARM_DRILL, new TargetGate(drill, "drill_arm", setup.getDrillArm()),
                Arm.ARM_PROBE, new TargetGate(probe, "probe_arm", setup.getProbeArm()));
        drill.hold();
        probe.hold();
    }

    /** Starts the move to a target, in place of the one under way; or refuses it and changes nothing. */
    public CommandReply command(ArmTarget target) {
        return replyOf(submit(target));
    }

    static CommandReply replyOf(Optional<Refusal> refusal) {
        return CommandReply.newBuilder()
                .setRefusal(refusal.map(Refusal::words).orElse(""))
                .build();
    }

    synchronized Optional<Refusal> submit(ArmTarget target) {
        if (gates.isEmpty()) {
            return Optional.of(new Refusal(Refusal.Kind.NOT_PREPARED, NOT_PREPARED));
        }
        TargetGate gate = gates.get(target.getArm());
        return gate == null
                ? Optional.of(new Refusal(Refusal.Kind.INVALID, "the target names no arm"))
                : gate.submit(target, clock.nowNanos());
    }

    public synchronized RobotStatus status() {
        return RobotStatus.newBuilder()
                .setDrillArm(describe(drill.state()))
                .setProbeArm(describe(probe.state()))
                .build();
    }

    private ArmStatus describe(ArmState state) {
        long now = clock.nowNanos();
        String reason = state.objection(now).orElse(gates.isEmpty() ? NOT_PREPARED : "");
        ArmStatus.Builder status = ArmStatus.newBuilder()
                .setSessionState(state.sessionAt(now).name())
                .setCommandable(reason.isEmpty())
                .setReason(reason);
        if (state.sessionAt(now) != SessionState.IDLE) {
            Arrays.stream(state.measured).forEach(status::addJointsRad);
        }
        return status.build();
    }

    /** Takes a sample of the drill's force sensor. One that is not finite, or not the newest, is ignored. */
    public void feel(Wrench wrench) {
        drill.feel(wrench, clock.nowNanos());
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
