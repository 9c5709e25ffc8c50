package org.sonodrill.estimator;

import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_FORCE;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_ROBOT;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_SERVICE_LOST;
import static org.sonodrill.v1.HoldCause.HOLD_CAUSE_TRACKING_LOST;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_ARM;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_DEVICE_FAULT;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_FORCE;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_FRAMES_LATE;
import static org.sonodrill.v1.ReasonKind.REASON_KIND_SERVICE_UNREACHABLE;

import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ArmFault;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.DeviceFault;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.DrillMotor;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.Outage.Peer;
import org.sonodrill.v1.RobotHoldCause;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.ToolPoses;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.VolumeDropCause;

/** What the two gateways last said of the arms and the devices, and what that means for the feed. */
final class GatewayHealth {
    private final Timeouts timeouts;
    private final @Nullable HolderWatch holder;
    private final ArmAlignment drillAlignment = new ArmAlignment();
    private final ArmAlignment probeAlignment = new ArmAlignment();
    private @Nullable RobotStatus arms;
    private TrackingStatus tracking = TrackingStatus.getDefaultInstance();
    private boolean trackingIsOut;

    /** The holder's watch is null if an arm holds the probe. */
    GatewayHealth(Timeouts timeouts, @Nullable HolderWatch holder) {
        this.timeouts = timeouts;
        this.holder = holder;
    }

    Optional<HolderWatch> holder() {
        return Optional.ofNullable(holder);
    }

    void onStatus(RobotStatus status) {
        arms = status;
    }

    void onStatus(TrackingStatus status) {
        tracking = status;
        trackingIsOut = false;
    }

    void onOutage(Peer peer) {
        if (peer == Peer.PEER_ROBOT_GATEWAY) {
            arms = null;
        } else if (peer == Peer.PEER_TRACKING_GATEWAY) {
            trackingIsOut = true;
        }
    }

    Optional<ArmStatus> drillArm() {
        return Optional.ofNullable(arms).map(RobotStatus::getDrillArm);
    }

    /** Says whether the drill arm is known to take robot-gateway's commands, held or not. */
    boolean isDrillArmInCommand() {
        return drillArm()
                .filter(arm -> stopped("drill", arm).isEmpty() && arm.getFault() == ArmFault.ARM_FAULT_UNSPECIFIED)
                .isPresent();
    }

    boolean switchesMotor() {
        return arms != null && arms.getDrillArm().getMotor() != DrillMotor.DRILL_MOTOR_UNSPECIFIED;
    }

    double forceNewtons() {
        return arms == null ? 0 : arms.getDrillArm().getForceN();
    }

    /** Returns the force on the drill in its own frame, if a sensor measures it. */
    Optional<Vec3> sensedForce() {
        return drillArm()
                .filter(arm -> arm.getForceFromSensor() && arm.hasToolForceN())
                .map(arm -> Messages.vec(arm.getToolForceN()));
    }

    /** Returns how hard the skin pushes on the probe's face, with whatever error the joints' torques have. */
    double contactNewtons() {
        return arms == null ? 0 : -arms.getProbeArm().getToolForceN().getZ();
    }

    /** Compares the arms' own word with the tracker's. Both tools must be at rest. */
    void align(ToolPoses tools) {
        if (arms != null && tools.hasTrackerFromProbe()) {
            drillAlignment.learn(tools.getTrackerFromDrill(), arms.getDrillArm());
            if (holder == null) {
                probeAlignment.learn(tools.getTrackerFromProbe(), arms.getProbeArm());
            }
        }
    }

    ArmAlignment drillAlignment() {
        return drillAlignment;
    }

    /** A probe without an arm is known to robot-gateway only beside the drill. */
    ArmAlignment probeAlignment() {
        return holder == null ? probeAlignment : drillAlignment;
    }

    /** Says why the arms would not follow a target now. */
    Optional<Trouble> ofArms() {
        if (arms == null) {
            return Optional.of(unreachable("robot-gateway"));
        }
        if (arms.getHoldCause() != RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED) {
            boolean force = arms.getHoldCause() == RobotHoldCause.ROBOT_HOLD_CAUSE_FORCE;
            return Optional.of(new Trouble(
                    force ? HOLD_CAUSE_FORCE : HOLD_CAUSE_ROBOT,
                    force ? REASON_KIND_FORCE : REASON_KIND_ARM,
                    arms.getHoldReason()));
        }
        ArmStatus probe = arms.getProbeArm();
        return uncommandable("drill", arms.getDrillArm())
                .or(() -> holder == null ? uncommandable("probe", probe) : Optional.empty());
    }

    /** As {@link #ofArms}, but leaves out a hold that robot-gateway merely still has latched. */
    Optional<Trouble> lastingOfArms() {
        if (arms == null || arms.getHoldCause() == RobotHoldCause.ROBOT_HOLD_CAUSE_UNSPECIFIED) {
            return ofArms();
        }
        double newtons = arms.getDrillArm().getForceN();
        if (newtons > arms.getForceLimitN()) {
            return Optional.of(new Trouble(
                    HOLD_CAUSE_FORCE,
                    REASON_KIND_FORCE,
                    String.format(Locale.ROOT, "the force on the drill is still %.0f N", newtons)));
        }
        ArmStatus probe = arms.getProbeArm();
        return stopped("drill", arms.getDrillArm())
                .or(() -> holder == null ? stopped("probe", probe) : Optional.empty());
    }

    /** Names any present fault of the scanner, the tracker or the force sensor. It may be gone in a moment. */
    Optional<Trouble> ofDevices() {
        if (trackingIsOut) {
            return Optional.of(unreachable("tracking-gateway"));
        }
        return tracking.getFaultsList().stream()
                .findFirst()
                .map(GatewayHealth::trouble)
                .or(this::ofHolder);
    }

    private Optional<Trouble> ofHolder() {
        return holder().flatMap(HolderWatch::slip);
    }

    /** Names a fault of the devices that a busy machine cannot explain, by its kind or by how long it has lasted. */
    Optional<Trouble> certainOfDevices(long nowNanos) {
        if (trackingIsOut) {
            return ofDevices();
        }
        return tracking.getFaultsList().stream()
                .filter(fault -> fault.getKind() == DeviceFaultKind.DEVICE_FAULT_KIND_CLOCK_STEP
                        || fault.getKind() == DeviceFaultKind.DEVICE_FAULT_KIND_POSE_FROZEN
                        || nowNanos - fault.getSinceNs() > timeouts.lossNanos())
                .findFirst()
                .map(GatewayHealth::trouble)
                .or(this::ofHolder);
    }

    /** Returns where the drill is by the arm's own joints. */
    Optional<Pose<Frame.Tracker, Frame.Drill>> drillByArm() {
        return arms == null || !arms.getDrillArm().hasTrackerFromTool()
                ? Optional.empty()
                : Optional.of(drillAlignment.forTracker(
                        Messages.pose(arms.getDrillArm().getTrackerFromTool())));
    }

    /** Forgets the hold that robot-gateway has just cleared, until its next word. */
    void resumed() {
        if (arms != null) {
            RobotStatus.Builder cleared = arms.toBuilder().clearHoldCause().clearHoldReason();
            cleared.getDrillArmBuilder().setCommandable(true);
            cleared.getProbeArmBuilder().setCommandable(true);
            arms = cleared.build();
        }
    }

    private static Trouble trouble(DeviceFault fault) {
        boolean late = fault.getDropCause() == VolumeDropCause.VOLUME_DROP_CAUSE_EXPIRED;
        return new Trouble(
                HOLD_CAUSE_TRACKING_LOST, late ? REASON_KIND_FRAMES_LATE : REASON_KIND_DEVICE_FAULT, fault.getReason());
    }

    private static Trouble unreachable(String service) {
        return new Trouble(HOLD_CAUSE_SERVICE_LOST, REASON_KIND_SERVICE_UNREACHABLE, service + " cannot be reached");
    }

    private static Optional<Trouble> uncommandable(String name, ArmStatus arm) {
        return arm.getCommandable() ? Optional.empty() : cannotCommand(name, arm.getReason());
    }

    private static Optional<Trouble> stopped(String name, ArmStatus arm) {
        return sessionOf(arm) == FriSessionState.FRI_SESSION_STATE_COMMANDING_ACTIVE
                ? Optional.empty()
                : cannotCommand(name, "its session is " + arm.getSessionState());
    }

    /** An older robot-gateway, or a recording of one, gives only the state's name. */
    private static FriSessionState sessionOf(ArmStatus arm) {
        var named = FriSessionState.getDescriptor().findValueByName("FRI_SESSION_STATE_" + arm.getSessionState());
        return arm.getSessionValue() != 0 || named == null ? arm.getSession() : FriSessionState.valueOf(named);
    }

    private static Optional<Trouble> cannotCommand(String name, String why) {
        return Optional.of(
                new Trouble(HOLD_CAUSE_ROBOT, REASON_KIND_ARM, "the " + name + " arm cannot be commanded: " + why));
    }
}
