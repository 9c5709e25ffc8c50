package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.robot.Refusal.Kind;
import org.sonodrill.robot.Separation.Posture;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.DrillMotor;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.RigidTransform;

/** The only way from a target to an arm, for one operation. A refused target changes nothing. Not thread-safe. */
final class TargetGate {
    private static final double MAX_STEP_METRES = 0.008;
    private static final double MAX_TURN_RADIANS = Math.toRadians(5);
    private static final double MAX_METRES_PER_SECOND = 0.060;
    private static final double MAX_RADIANS_PER_SECOND = Math.toRadians(40);

    /** After the arm has given way, each target may be faster than the last by this much, until it has caught up. */
    private static final double REJOINING_METRES_PER_SECOND = 0.010;

    /** The drill's frame or the probe's. */
    private interface Tool extends Frame {}

    private final ArmSession session;
    private final Pose<Frame.Base, Frame.Tracker> baseFromTracker;
    private final Pose<Frame.Flange, Tool> flangeFromTool;
    private final @Nullable Vec3 drillingInFlange;
    private final Region.Sizes sizes;
    private @Nullable Region region;
    private @Nullable Posture goalPosture;
    private long goalUntilNanos;
    private long lastSequence;

    /** The number of the next target since the arm gave way, or 0 once it has caught up. */
    private int rejoining;

    /** Throws IllegalArgumentException if a transform is unset or not rigid. */
    TargetGate(ArmSession session, Arm arm, ArmCalibration calibration, Region.Sizes sizes) {
        this.session = session;
        this.sizes = sizes;
        String armName = RobotMetrics.nameOf(arm) + "_arm";
        Pose<Frame.Tracker, Frame.Base> trackerFromBase =
                pose(calibration.getTrackerFromBase(), armName + ".tracker_from_base");
        baseFromTracker = trackerFromBase.inverse();
        flangeFromTool = pose(calibration.getFlangeFromTool(), armName + ".flange_from_tool");
        drillingInFlange = arm == Arm.ARM_DRILL ? flangeFromTool.rotate(Vec3.X) : null;
    }

    RigidTransform trackerFromTool(double[] joints) {
        return Messages.message(baseFromTracker
                .inverse()
                .times(session.model().baseFromFlange(joints))
                .times(flangeFromTool));
    }

    Vec3 forceInTool(ArmState state) {
        var force = new Vec3(state.force[0], state.force[1], state.force[2]);
        Vec3 inFlange = state.forceFromSensor
                ? force
                : session.model().baseFromFlange(state.measured).inverse().rotate(force);
        return flangeFromTool.inverse().rotate(inFlange);
    }

    /** Returns where the arm is, and where it is going if it is on its way; nothing if its controller is silent. */
    List<Posture> postures(long nowNanos) {
        ArmState state = session.state();
        return state.sessionAt(nowNanos) == SessionState.IDLE
                ? List.of()
                : Stream.concat(
                                Stream.of(postureAt(state.measured)),
                                Stream.ofNullable(nowNanos <= goalUntilNanos ? goalPosture : null))
                        .toList();
    }

    private Posture postureAt(double[] joints) {
        return Posture.of(session.model().spec(), baseFromTracker.inverse(), flangeFromTool, joints);
    }

    private static <A extends Frame, B extends Frame> Pose<A, B> pose(RigidTransform transform, String name) {
        try {
            return Messages.pose(transform);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + " is not a pose: " + e.getMessage(), e);
        }
    }

    /** Sets the arm moving, or says why not. The function objects to a move from one posture to another. */
    Optional<Refusal> submit(ArmTarget target, long nowNanos, BiFunction<Posture, Posture, Optional<String>> otherArm) {
        ArmState state = session.state();
        Pose<Frame.Base, Frame.Flange> start = session.model().baseFromFlange(state.setpoint);
        Vec3 from = start.apply(flangeFromTool.origin());
        Pose<Frame.Base, Tool> goal;
        Region workspace;
        try {
            goal = baseFromTracker.times(pose(target.getTrackerFromTool(), "tracker_from_tool"));
            workspace = region != null ? region : new Region(sizes, from, planOf(target));
        } catch (IllegalArgumentException e) {
            return refuse(Kind.INVALID, String.valueOf(e.getMessage()));
        }
        int rejoined = state.gaveWay ? 1 : rejoining;
        double maxMetres = rejoined * REJOINING_METRES_PER_SECOND * (double) target.getDurationNs() * 1e-9;
        var motion = new Motion(
                goal.times(flangeFromTool.inverse()),
                flangeFromTool.origin(),
                drillingInFlange,
                rejoined == 0 ? 1 : Math.min(1, maxMetres / from.distanceTo(goal.origin())),
                target.getBlind(),
                target.getRunMotor() && !target.getBlind(),
                target.getDurationNs(),
                nowNanos,
                state.epoch);
        Optional<Refusal> refusal = state.objection(nowNanos)
                .map(why -> new Refusal(Kind.NOT_COMMANDABLE, "the arm cannot be commanded: " + why))
                .or(() -> checkMotor(motion, state))
                .or(() -> checkStamp(target.getStamp(), nowNanos))
                .or(() -> checkTool(motion, start))
                .or(() ->
                        workspace.objection(from, goal.origin()).map(why -> new Refusal(Kind.OUTSIDE_WORKSPACE, why)));
        if (refusal.isPresent()) {
            return refusal;
        }
        Optional<double[]> solution = session.model().solve(motion.goal(), state.setpoint);
        if (solution.isEmpty()) {
            return refuse(
                    Kind.UNREACHABLE, "the target is out of reach, or beyond a joint's range; move the arm's base");
        }
        // A compliant arm will stand as far off its new setpoint as off this one.
        Posture reached = postureAt(IntStream.range(0, JOINTS)
                .mapToDouble(i -> solution.get()[i] + state.measured[i] - state.setpoint[i])
                .toArray());
        refusal = checkJoints(motion, state.setpoint, solution.get())
                .or(() -> otherArm.apply(postureAt(state.measured), reached)
                        .map(why -> new Refusal(Kind.TOO_CLOSE, why)));
        if (refusal.isEmpty()) {
            goalPosture = reached;
            goalUntilNanos = motion.endNanos();
            lastSequence = target.getStamp().getSequence();
            region = workspace;
            rejoining = motion.share() < 1 ? rejoined + 1 : 0;
            session.follow(motion);
        }
        return refusal;
    }

    private @Nullable Pose<Frame.Base, Frame.Screw> planOf(ArmTarget target) {
        return drillingInFlange != null && target.hasTrackerFromScrew()
                ? baseFromTracker.times(pose(target.getTrackerFromScrew(), "tracker_from_screw"))
                : null;
    }

    private static Optional<Refusal> checkMotor(Motion motion, ArmState state) {
        return motion.runsMotor() && state.motor == DrillMotor.DRILL_MOTOR_NOT_LISTED
                ? refuse(Kind.NOT_COMMANDABLE, "the drill's motor cannot run: the controller does not list its output")
                : Optional.empty();
    }

    private Optional<Refusal> checkStamp(FrameStamp stamp, long nowNanos) {
        Stamps.Freshness freshness = Stamps.freshness(stamp, nowNanos);
        if (freshness == Stamps.Freshness.EXPIRED
                || stamp.getAcquiredNs() < nowNanos - Timings.MAX_FRAME_AGE.toNanos()) {
            return refuse(Kind.STALE, "the target's frame has expired");
        }
        if (freshness == Stamps.Freshness.FROM_THE_FUTURE) {
            return refuse(Kind.STALE, "the target's frame is from the future; synchronise the hosts' clocks");
        }
        if (stamp.getSequence() <= lastSequence) {
            return refuse(
                    Kind.OUT_OF_ORDER,
                    "frame " + stamp.getSequence() + " is repeated or out of order: it does not come after frame "
                            + lastSequence);
        }
        return Optional.empty();
    }

    private static Optional<Refusal> checkTool(Motion motion, Pose<Frame.Base, Frame.Flange> start) {
        if (motion.durationNanos() <= 0 || motion.durationNanos() > Timings.MAX_MOTION.toNanos()) {
            return refuse(
                    Kind.INVALID,
                    "a motion must last more than 0 and at most " + Timings.MAX_MOTION.toMillis() + " ms, but lasts "
                            + tenths(motion.seconds() * 1000) + " ms");
        }
        Vec3 tip = motion.tipInFlange();
        double metres = start.apply(tip).distanceTo(motion.goal().apply(tip));
        double radians = start.rotation().angleTo(motion.goal().rotation());
        if (!(metres <= MAX_STEP_METRES && radians <= MAX_TURN_RADIANS)) {
            return refuse(
                    Kind.TOO_FAR,
                    "a step of " + amount(metres, radians, "") + " is too long; the limits are "
                            + amount(MAX_STEP_METRES, MAX_TURN_RADIANS, ""));
        }
        double seconds = motion.seconds();
        if (metres > MAX_METRES_PER_SECOND * seconds || radians > MAX_RADIANS_PER_SECOND * seconds) {
            return refuse(
                    Kind.TOO_FAST,
                    "a motion at " + amount(metres / seconds, radians / seconds, "/s") + " is too fast; the limits are "
                            + amount(MAX_METRES_PER_SECOND, MAX_RADIANS_PER_SECOND, "/s"));
        }
        return Optional.empty();
    }

    private Optional<Refusal> checkJoints(Motion motion, double[] from, double[] to) {
        for (int i = 0; i < JOINTS; i++) {
            if (Math.abs(to[i] - from[i]) > session.model().speedLimitRadiansPerSecond(i) * motion.seconds()) {
                return refuse(Kind.TOO_FAST, "the motion is too fast for joint A" + (i + 1) + ", near a singularity");
            }
        }
        return Optional.empty();
    }

    private static String amount(double metres, double radians, String per) {
        return tenths(metres * 1000) + " mm" + per + " and " + tenths(Math.toDegrees(radians)) + "°" + per;
    }

    private static String tenths(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }

    private static Optional<Refusal> refuse(Kind kind, String words) {
        return Optional.of(new Refusal(kind, words));
    }
}
