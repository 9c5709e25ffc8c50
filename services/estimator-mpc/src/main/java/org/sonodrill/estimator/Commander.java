package org.sonodrill.estimator;

import static org.sonodrill.messages.Messages.message;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_ARM;

import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;

/** All that one operation says to robot-gateway, under one lease. */
final class Commander {
    private static final long BLIND_BUDGET_NANOS = 200_000_000;

    /** A gateway that had less time than this is not to blame for a missing answer: the frame was late. */
    private static final long FAIR_ANSWER_NANOS = 20_000_000;

    private final Robot robot;
    private final GatewayHealth gateways;
    private final Clock clock;
    private final long periodNanos;
    private final Lease lease;
    private long sequence;

    Commander(Robot robot, GatewayHealth gateways, Clock clock, long periodNanos) {
        this.gateways = gateways;
        this.robot = robot;
        this.clock = clock;
        this.periodNanos = periodNanos;
        // The time differs after a restart, and unlike a random number it can be replayed.
        lease = Lease.newBuilder().setCommander(Math.max(1, clock.nowNanos())).build();
    }

    /** Sends a target that follows the bone in a frame, and says why if it was not accepted. Only a feed runs the motor. */
    Optional<Trouble> send(Pose<Frame.Tracker, Frame.Drill> target, Measurement frame, boolean feeds) {
        return send(
                frame.getStamp(),
                ofDrill(target)
                        .setRunMotor(feeds && gateways.switchesMotor())
                        .setTrackerFromScrew(message(gateways.drillAlignment().forArm(Feed.boneIn(frame)))));
    }

    /** Sends a target that rests on no frame. The arm stays compliant. */
    Optional<Trouble> sendBlind(Pose<Frame.Tracker, Frame.Drill> target) {
        return send(stampOfNow(), ofDrill(target).setBlind(true));
    }

    Optional<Trouble> sendProbe(Pose<Frame.Tracker, Frame.Probe> target, long durationNanos) {
        return send(
                stampOfNow(),
                ArmTarget.newBuilder()
                        .setArm(Arm.ARM_PROBE)
                        .setTrackerFromTool(message(gateways.probeAlignment().forArm(target)))
                        .setDurationNs(durationNanos));
    }

    private ArmTarget.Builder ofDrill(Pose<Frame.Tracker, Frame.Drill> pose) {
        ArmTarget.Builder target = ArmTarget.newBuilder();
        gateways.holder()
                .flatMap(HolderWatch::probe)
                .ifPresent(probe -> target.setTrackerFromProbe(
                        message(gateways.probeAlignment().forArm(probe))));
        return target.setArm(Arm.ARM_DRILL)
                .setTrackerFromTool(message(gateways.drillAlignment().forArm(pose)))
                .setDurationNs(periodNanos);
    }

    private FrameStamp stampOfNow() {
        long now = clock.nowNanos();
        return FrameStamp.newBuilder()
                .setAcquiredNs(now)
                .setDeadlineNs(now + BLIND_BUDGET_NANOS)
                .build();
    }

    private Optional<Trouble> send(FrameStamp stamp, ArmTarget.Builder target) {
        // Blind targets use up numbers, and a tracking-gateway that is prepared again counts from 1.
        sequence = Math.max(sequence + 1, stamp.getSequence());
        boolean hurried = stamp.getDeadlineNs() - clock.nowNanos() < FAIR_ANSWER_NANOS;
        Optional<CommandReply> reply =
                robot.command(target.setStamp(stamp.toBuilder().setSequence(sequence))
                        .setCommander(lease.getCommander())
                        .build());
        Optional<Trouble> trouble = trouble(reply, "robot-gateway refused a target: ");
        boolean late = reply.isEmpty() ? hurried : trouble.isPresent() && clock.nowNanos() >= stamp.getDeadlineNs();
        return late ? Optional.of(Trouble.NO_FRAMES) : trouble;
    }

    /** Stops the motion under way, and latches robot-gateway's own hold. */
    Optional<RobotStatus> hold(String reason) {
        return robot.hold(RobotHoldRequest.newBuilder().setReason(reason).build());
    }

    Optional<Trouble> resume() {
        return trouble(robot.resume(lease), "robot-gateway refuses: ");
    }

    /** Ends the operation at robot-gateway. If this is lost, the next Prepare says it again. */
    void release() {
        var unused = robot.release(lease);
    }

    /** Returns the lease, if a target may have taken it. */
    Optional<Lease> lease() {
        return sequence == 0 ? Optional.empty() : Optional.of(lease);
    }

    private static Optional<Trouble> trouble(Optional<CommandReply> reply, String prefix) {
        if (reply.isEmpty()) {
            return Optional.of(Trouble.ROBOT_SILENT);
        }
        String refusal = reply.get().getRefusal();
        return refusal.isEmpty()
                ? Optional.empty()
                : Optional.of(new Trouble(HoldCause.HOLD_CAUSE_ROBOT, REASON_KIND_ARM, prefix + refusal));
    }
}
