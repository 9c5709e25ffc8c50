package org.sonodrill.robot;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.messages.Messages;
import org.sonodrill.robot.Separation.Posture;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;

/** Tries straight moves on a model of both arms, by the gateway's rules of reach and separation, and moves nothing. */
@API(status = API.Status.INTERNAL)
public final class PathCheck {
    private static final double STEP_METRES = 0.004;
    private static final double STEP_RADIANS = Math.toRadians(2);

    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record Held(
            ArmModel model, Pose<Frame.Tracker, Frame.Base> base, Pose<Frame.Flange, Frame> tool, double[] joints) {
        static Held of(ArmCalibration calibration, ArmStatus status) {
            return new Held(
                    new ArmModel(ArmParts.specOf(calibration, ArmSpec.DEFAULT)),
                    Messages.pose(calibration.getTrackerFromBase()),
                    Messages.pose(calibration.getFlangeFromTool()),
                    status.getJointsRadList().stream().mapToDouble(q -> q).toArray());
        }

        Posture posture() {
            return Posture.of(model.spec(), base, tool, joints);
        }

        Optional<Held> at(Pose<Frame.Tracker, Frame> goal) {
            return model.solve(base.inverse().times(goal).times(tool.inverse()), joints)
                    .map(found -> new Held(model, base, tool, found));
        }
    }

    private final Separation separation;
    private final Map<Arm, Held> arms = new EnumMap<>(Arm.class);

    /** Starts from where both arms stand. Their sessions must be open. */
    public PathCheck(RobotSetup setup, RobotStatus now) {
        separation = new Separation(DrillSpec.DEFAULT, setup.getLinkRadiusM());
        arms.put(Arm.ARM_DRILL, Held.of(setup.getDrillArm(), now.getDrillArm()));
        arms.put(Arm.ARM_PROBE, Held.of(setup.getProbeArm(), now.getProbeArm()));
    }

    /** Says why a tool cannot go straight to a pose. If it can, its next move starts from there. */
    public Optional<String> objectionTo(Arm arm, Pose<Frame.Tracker, ?> trackerFromTool) {
        Held moving = Objects.requireNonNull(arms.get(arm));
        Posture other = Objects.requireNonNull(arms.get(arm == Arm.ARM_DRILL ? Arm.ARM_PROBE : Arm.ARM_DRILL))
                .posture();
        Pose<Frame.Tracker, Frame> from = moving.posture().tool();
        var to = new Pose<Frame.Tracker, Frame>(trackerFromTool.rotation(), trackerFromTool.origin());
        int steps = 1
                + (int) Math.max(
                        from.origin().distanceTo(to.origin()) / STEP_METRES,
                        from.rotation().angleTo(to.rotation()) / STEP_RADIANS);
        for (int n = 1; n <= steps; n++) {
            Optional<Held> next = moving.at(from.towards(to, (double) n / steps));
            if (next.isEmpty()) {
                return Optional.of("it is out of reach, or beyond a joint's range; move the arm's base, or its elbow");
            }
            Optional<String> tooClose =
                    separation.objection(arm, moving.posture(), next.get().posture(), other);
            if (tooClose.isPresent()) {
                return tooClose;
            }
            moving = next.get();
        }
        arms.put(arm, moving);
        return Optional.empty();
    }
}
