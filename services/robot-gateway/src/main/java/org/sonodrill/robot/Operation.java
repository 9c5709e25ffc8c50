package org.sonodrill.robot;

import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_COMMANDER_SILENT;
import static org.sonodrill.v1.RobotHoldCause.ROBOT_HOLD_CAUSE_REQUESTED;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.robot.Refusal.Kind;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.RobotSetup;

/** What holds from one Prepare to the next: the calibrations, the lease and the latch. Not thread-safe. */
final class Operation {
    private static final int MAX_REASON_LENGTH = 300;

    private static final Latch.Reason SILENCE = new Latch.Reason(
            ROBOT_HOLD_CAUSE_COMMANDER_SILENT, "no target arrived for " + Timings.COMMANDER_TIMEOUT.toSeconds() + " s");

    private enum Phase {
        PREPARED,
        UNDER_WAY,
        ENDED
    }

    private final Latch latch;
    private final List<ArmSession> arms;
    private final Map<Arm, TargetGate> gates = new EnumMap<>(Arm.class);
    private final boolean passiveProbe;
    private final Separation separation;

    /** The arms whose trouble latches a hold: each that has been commandable at a target. */
    private final List<ArmSession> watched = new ArrayList<>();

    private Phase phase = Phase.PREPARED;
    private long commander;
    private long ousted;
    private long quietSinceNanos;

    /** Touches no arm. Throws IllegalArgumentException if the setup is invalid. */
    Operation(RobotSetup setup, ArmSession drill, ArmSession probe, DrillSpec drillSpec, Latch latch) {
        separation = new Separation(drillSpec, setup.getLinkRadiusM());
        this.latch = latch;
        passiveProbe = setup.getPassiveProbe();
        arms = passiveProbe ? List.of(drill) : List.of(drill, probe);
        Region.Sizes sizes = Region.Sizes.of(setup.getWorkspace());
        gates.put(Arm.ARM_DRILL, new TargetGate(drill, Arm.ARM_DRILL, setup.getDrillArm(), sizes));
        if (!passiveProbe) {
            gates.put(Arm.ARM_PROBE, new TargetGate(probe, Arm.ARM_PROBE, setup.getProbeArm(), sizes));
        }
    }

    boolean hasPassiveProbe() {
        return passiveProbe;
    }

    Optional<TargetGate> gateOf(Arm arm) {
        return Optional.ofNullable(gates.get(arm));
    }

    boolean isUnderWay() {
        return phase == Phase.UNDER_WAY;
    }

    /** Returns the latched hold. Silence wakes no thread, so it is noticed here, before anything is decided or shown. */
    Optional<Latch.Reason> hold(long nowNanos) {
        if (isUnderWay()) {
            watched.forEach(arm -> latch.set(arm.alarm(nowNanos)));
            if (nowNanos - quietSinceNanos > Timings.COMMANDER_TIMEOUT.toNanos()) {
                latch.set(SILENCE);
            }
        }
        return Optional.ofNullable(latch.reason());
    }

    /** Says why nobody's targets would be followed. */
    Optional<Refusal> objection(long nowNanos) {
        if (phase == Phase.ENDED) {
            return Optional.of(new Refusal(Kind.NOT_PREPARED, "the operation has ended; prepare the next"));
        }
        return hold(nowNanos).map(why -> new Refusal(Kind.HELD, "a hold is latched: " + why.words()));
    }

    Optional<Refusal> submit(ArmTarget target, long nowNanos) {
        TargetGate gate = gates.get(target.getArm());
        if (gate == null) {
            return Optional.of(new Refusal(
                    Kind.INVALID,
                    passiveProbe ? "the target must name the only arm, the drill's" : "the target names no arm"));
        }
        if (target.getCommander() == 0) {
            return Optional.of(new Refusal(Kind.INVALID, "the target names no commander"));
        }
        List<Separation.Posture> obstacles;
        try {
            obstacles = obstaclesTo(target, nowNanos);
        } catch (IllegalArgumentException e) {
            return Optional.of(new Refusal(Kind.INVALID, "tracker_from_probe is not a pose: " + e.getMessage()));
        }
        Optional<Refusal> refusal = checkLease(target.getCommander())
                .or(() -> objection(nowNanos))
                .or(() -> gate.submit(target, nowNanos, (from, to) -> tooClose(target.getArm(), from, to, obstacles)));
        if (refusal.isEmpty()) {
            phase = Phase.UNDER_WAY;
            commander = target.getCommander();
            quietSinceNanos = nowNanos + target.getDurationNs();
            for (ArmSession arm : arms) {
                if (!watched.contains(arm) && arm.state().isCommandable(nowNanos)) {
                    watched.add(arm);
                    arm.reportTo(latch);
                }
            }
        }
        return refusal;
    }

    private List<Separation.Posture> obstaclesTo(ArmTarget target, long nowNanos) {
        return passiveProbe
                ? List.of(Separation.Posture.ofProbeAlone(Messages.pose(target.getTrackerFromProbe())))
                : gateOf(target.getArm() == Arm.ARM_DRILL ? Arm.ARM_PROBE : Arm.ARM_DRILL)
                        .orElseThrow()
                        .postures(nowNanos);
    }

    private Optional<String> tooClose(
            Arm moving, Separation.Posture from, Separation.Posture to, List<Separation.Posture> others) {
        return others.stream()
                .flatMap(other -> separation.objection(moving, from, to, other).stream())
                .findFirst();
    }

    void request(String reason, long nowNanos) {
        if (isUnderWay() && hold(nowNanos).isEmpty()) {
            String words = reason.substring(0, Math.min(reason.length(), MAX_REASON_LENGTH));
            latch.set(new Latch.Reason(ROBOT_HOLD_CAUSE_REQUESTED, words.isBlank() ? "it was asked for" : words));
        }
    }

    Optional<Refusal> resume(long caller, long nowNanos) {
        if (!isUnderWay()) {
            return objection(nowNanos);
        }
        Optional<Refusal> refusal = checkLease(caller);
        if (refusal.isPresent() || hold(nowNanos).isEmpty()) {
            return refusal;
        }
        for (ArmSession arm : watched) {
            Latch.Reason alarm = arm.alarm(nowNanos);
            if (alarm != null) {
                return Optional.of(new Refusal(Kind.HELD, "a cause of the hold persists: " + alarm.words()));
            }
        }
        arms.forEach(ArmSession::dropMotion);
        latch.clear();
        quietSinceNanos = nowNanos;
        return Optional.empty();
    }

    /** A client that never took the lease ends nothing, since the operation may have been prepared for another. */
    Optional<Refusal> release(long caller) {
        Optional<Refusal> refusal = checkLease(caller);
        if (refusal.isEmpty() && isUnderWay()) {
            end();
        }
        return refusal;
    }

    /** Ends this operation. If it was under way, its commander may still be sending, and must not take over the next. */
    void giveWayTo(Operation next) {
        next.ousted = isUnderWay() ? commander : ousted;
        end();
    }

    private void end() {
        phase = Phase.ENDED;
        for (ArmSession arm : arms) {
            arm.dropMotion();
            arm.reportTo(null);
        }
    }

    private Optional<Refusal> checkLease(long caller) {
        return (isUnderWay() ? caller != commander : caller == ousted && ousted != 0)
                ? Optional.of(new Refusal(Kind.NOT_THE_COMMANDER, "another client commands this operation"))
                : Optional.empty();
    }
}
