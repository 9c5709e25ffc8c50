package org.sonodrill.robot;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.robot.Refusal.Kind;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.RigidTransform;

/** The only way from a target to an arm, for one operation. A refused target changes nothing. Not thread-safe. */
final class TargetGate {
    private static final double LONGEST_STEP_METRES = 0.008;
    private static final double LONGEST_TURN_RADIANS = Math.toRadians(5);
    private static final double MOST_METRES_PER_SECOND = 0.060;
    private static final double MOST_RADIANS_PER_SECOND = Math.toRadians(40);

    /** Bounds how long the arm moves on after its commander has died. */
    private static final Duration LONGEST_MOTION = Duration.ofMillis(200);

    /** The drill's frame or the probe's. */
    private interface Tool extends Frame {}

    private final ArmSession session;
    private final Pose<Frame.Base, Frame.Tracker> baseFromTracker;
    private final Pose<Frame.Flange, Tool> flangeFromTool;
    private long lastSequence;

    /** Throws IllegalArgumentException if a transform is unset or not rigid. */
    TargetGate(ArmSession session, String armName, ArmCalibration calibration) {
        this.session = session;
        Pose<Frame.Tracker, Frame.Base> trackerFromBase =
                pose(calibration.getTrackerFromBase(), armName + ".tracker_from_base");
        baseFromTracker = trackerFromBase.inverse();
        flangeFromTool = pose(calibration.getFlangeFromTool(), armName + ".flange_from_tool");
    }

    private static <A extends Frame, B extends Frame> Pose<A, B> pose(RigidTransform transform, String name) {
        try {
            return Messages.pose(transform);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + " is not a pose: " + e.getMessage(), e);
        }
    }

    /** Sets the arm moving, or says why not. */
    Optional<Refusal> submit(ArmTarget target, long nowNanos) {
        Pose<Frame.Base, Frame.Flange> goal;
        try {
            Pose<Frame.Tracker, Tool> trackerFromTool = pose(target.getTrackerFromTool(), "tracker_from_tool");
            goal = baseFromTracker.times(trackerFromTool).times(flangeFromTool.inverse());
        } catch (IllegalArgumentException e) {
            return refuse(Kind.INVALID, String.valueOf(e.getMessage()));
        }
        ArmState state = session.state();
        var motion = new Motion(goal, flangeFromTool.origin(), target.getDurationNs(), nowNanos, state.spell);
        Optional<Refusal> refusal = state.objection(nowNanos)
                .map(why -> new Refusal(Kind.NOT_COMMANDABLE, "the arm cannot be commanded: " + why))
                .or(() -> checkStamp(target.getStamp(), nowNanos))
                .or(() -> checkTool(motion, state.setpoint))
                .or(() -> checkJoints(motion, state.setpoint));
        if (refusal.isEmpty()) {
            lastSequence = target.getStamp().getSequence();
            session.follow(motion);
        }
        return refusal;
    }

    private Optional<Refusal> checkStamp(FrameStamp stamp, long nowNanos) {
        Stamps.Freshness freshness = Stamps.freshness(stamp, nowNanos);
        if (freshness == Stamps.Freshness.EXPIRED) {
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

    private static Optional<Refusal> checkTool(Motion motion, double[] from) {
        if (motion.durationNanos() <= 0 || motion.durationNanos() > LONGEST_MOTION.toNanos()) {
            return refuse(
                    Kind.INVALID,
                    "a motion must last more than 0 and at most " + LONGEST_MOTION.toMillis() + " ms, but lasts "
                            + tenths(motion.seconds() * 1000) + " ms");
        }
        Pose<Frame.Base, Frame.Flange> start = LbrMed14.baseFromFlange(from);
        Vec3 tip = motion.tipInFlange();
        double metres = start.apply(tip).distanceTo(motion.goal().apply(tip));
        double radians = start.rotation().angleTo(motion.goal().rotation());
        if (!(metres <= LONGEST_STEP_METRES && radians <= LONGEST_TURN_RADIANS)) {
            return refuse(
                    Kind.TOO_FAR,
                    "a step of " + amount(metres, radians, "") + " is too long; the limits are "
                            + amount(LONGEST_STEP_METRES, LONGEST_TURN_RADIANS, ""));
        }
        double seconds = motion.seconds();
        if (metres > MOST_METRES_PER_SECOND * seconds || radians > MOST_RADIANS_PER_SECOND * seconds) {
            return refuse(
                    Kind.TOO_FAST,
                    "a motion at " + amount(metres / seconds, radians / seconds, "/s") + " is too fast; the limits are "
                            + amount(MOST_METRES_PER_SECOND, MOST_RADIANS_PER_SECOND, "/s"));
        }
        return Optional.empty();
    }

    private static Optional<Refusal> checkJoints(Motion motion, double[] from) {
        Optional<double[]> solution = LbrMed14.solve(motion.goal(), from);
        if (solution.isEmpty()) {
            return refuse(
                    Kind.UNREACHABLE, "the target is out of reach, or beyond a joint's range; move the arm's base");
        }
        for (int i = 0; i < JOINTS; i++) {
            if (Math.abs(solution.get()[i] - from[i]) > LbrMed14.speedLimitRadiansPerSecond(i) * motion.seconds()) {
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
