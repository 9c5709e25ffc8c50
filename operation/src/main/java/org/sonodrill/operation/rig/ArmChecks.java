package org.sonodrill.operation.rig;

import static org.sonodrill.operation.rig.DeviceChecks.number;
import static org.sonodrill.operation.rig.Finding.failed;
import static org.sonodrill.operation.rig.Finding.passed;
import static org.sonodrill.operation.rig.Finding.warning;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.LbrModel;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingStatus;

/** Checks that the arms can be commanded, and that the tracker sees each tool where its arm says that it is. */
final class ArmChecks {
    /** Above this, a drill that yields in a blind hold would creep. */
    private static final double RESTING_NEWTONS = 2.5;

    private static final double TOUCH_FLANGE_METRES = 0.152;

    private ArmChecks() {}

    static List<Finding> of(Rig rig, ErrorBudget budget, RobotStatus robot, TrackingStatus tracking) {
        List<Finding> findings = new ArrayList<>();
        ArmStatus drill = robot.getDrillArm();
        findings.add(session("drill arm", drill, rig, rig.drill()));
        boolean twoArms = !rig.probeHolder().isPassive();
        if (twoArms) {
            findings.add(session("probe arm", robot.getProbeArm(), rig, rig.probe()));
        }
        findings.addAll(ControllerChecks.of("drill", rig.drill().options(), drill));
        if (twoArms) {
            findings.addAll(ControllerChecks.of("probe", rig.probe().options(), robot.getProbeArm()));
        }
        if (drill.getForceN() > RESTING_NEWTONS) {
            String mend = drill.getForceFromSensor() ? "tare the sensor" : "correct the tool's load on the controller";
            findings.add(
                    failed("drill force", number(drill.getForceN(), 1) + " N at rest: free the drill, or " + mend));
        } else if (drill.getTareN() > RESTING_NEWTONS) {
            findings.add(warning(
                    "drill force",
                    "the joints show " + number(drill.getTareN(), 1) + " N at rest, which is taken off as drift: "
                            + "see that the drill touches nothing, and that the tool's load is right"));
        }
        BiPredicate<Pose<Frame, Frame>, Pose<Frame, Frame>> agree = (one, other) -> rig.agree(one, other, budget);
        DeviceReport drillMarker = tracking.getDrillMarker();
        DeviceReport probeMarker = tracking.getProbeMarker();
        findings.add(agreement("drill", agree, rig.drill(), drill, drillMarker, rig.probe(), probeMarker));
        findings.add(
                twoArms
                        ? agreement(
                                "probe", agree, rig.probe(), robot.getProbeArm(), probeMarker, rig.drill(), drillMarker)
                        : warning(
                                "probe calibration",
                                "no arm holds the probe, so nothing shows a wrong marker_from_tool_mm or a slipped marker"));
        return findings;
    }

    private static Finding session(String subject, ArmStatus status, Rig rig, RigArm<?> arm) {
        String link = "FRI " + Rig.DIALECTS.get(rig.dialect()) + " from " + arm.peer() + " to port "
                + arm.listen().getPort();
        return status.getCommandable()
                ? passed(subject, status.getSessionState() + ", " + link)
                : failed(subject, status.getReason() + " (expected: " + link + ")" + sharedPeer(rig));
    }

    /** Every controller leaves the factory with the same address. Only a simulator has two arms at one. */
    private static String sharedPeer(Rig rig) {
        String peer = rig.drill().peer();
        return peer.equals(rig.probe().peer()) && !peer.matches("127\\..*|::1|localhost")
                ? ". Both arms have this fri_peer, but two controllers need two addresses, in two subnets"
                : "";
    }

    private static Finding agreement(
            String tool,
            BiPredicate<Pose<Frame, Frame>, Pose<Frame, Frame>> agree,
            RigArm<?> arm,
            ArmStatus status,
            DeviceReport marker,
            RigArm<?> otherArm,
            DeviceReport otherMarker) {
        String subject = tool + " calibration";
        if (!status.hasTrackerFromTool() || !marker.hasTrackerFromTool()) {
            return failed(subject, "cannot be checked without the arm's joints and the marker's pose");
        }
        Pose<Frame, Frame> byArm = Messages.pose(status.getTrackerFromTool());
        Pose<Frame, Frame> tracked = Messages.pose(marker.getTrackerFromTool());
        String apart = "the tracker and the arm's kinematics differ by "
                + number(1000 * byArm.origin().distanceTo(tracked.origin()), 1) + " mm and "
                + number(Math.toDegrees(byArm.rotation().angleTo(tracked.rotation())), 2) + " degrees";
        if (agree.test(byArm, tracked)) {
            return passed(subject, apart);
        }
        Map<String, Pose<Frame, Frame>> slips = slips(arm.mounting(), tracked);
        if (status.getJointsRadCount() == ArmSpec.JOINTS) {
            slips.putAll(otherArms(tool, arm, status, tracked));
        }
        if (otherMarker.hasTrackerFromTool()) {
            Pose<Frame, Frame> other = Messages.pose(otherMarker.getTrackerFromTool());
            slips.put(
                    "the two markers' names are swapped",
                    other.times(loose(otherArm.mounting().markerFromTool()).inverse())
                            .times(loose(arm.mounting().markerFromTool())));
        }
        String cause = slips.entrySet().stream()
                .filter(slip -> agree.test(byArm, slip.getValue()))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse("the tracker, the arm's base or the marker has moved, or a calibration is wrong");
        return failed(subject, apart + ": " + cause);
    }

    /** Returns the commonest mistakes, each with a pose that equals the arm's if it is the one that was made. */
    private static Map<String, Pose<Frame, Frame>> slips(ToolMounting<?> mounting, Pose<Frame, Frame> tracked) {
        Pose<Frame, Frame> base = loose(mounting.trackerFromBase());
        Pose<Frame, Frame> flange = loose(mounting.flangeFromTool());
        Pose<Frame, Frame> marker = loose(mounting.markerFromTool()).inverse();
        Map<String, Pose<Frame, Frame>> slips = new LinkedHashMap<>();
        slips.put(
                "tracker_from_base_mm is given the wrong way round",
                base.times(base).times(tracked));
        slips.put(
                "flange_from_tool_mm is given the wrong way round",
                tracked.times(flange).times(flange));
        slips.put(
                "marker_from_tool_mm is given the wrong way round",
                tracked.times(marker).times(marker));
        return slips;
    }

    /** As {@link #slips}, for an arm of the other size or with the other usual flange. */
    private static Map<String, Pose<Frame, Frame>> otherArms(
            String tool, RigArm<?> arm, ArmStatus status, Pose<Frame, Frame> tracked) {
        double[] joints =
                status.getJointsRadList().stream().mapToDouble(angle -> angle).toArray();
        Pose<Frame, Frame> byArm = Messages.pose(status.getTrackerFromTool());
        ArmType stated = arm.options().type();
        Map<String, Pose<Frame, Frame>> slips = new LinkedHashMap<>();
        for (double flange : List.of(stated.wristToFlangeMetres(), ArmType.BASIC_FLANGE_METRES, TOUCH_FLANGE_METRES)) {
            for (LbrModel model : List.of(LbrModel.IIWA7, LbrModel.IIWA14)) {
                Pose<Frame, Frame> byOther = loose(arm.mounting().trackerFromBase())
                        .times(loose(new ArmModel(new ArmType(model, flange).spec()).baseFromFlange(joints)))
                        .times(loose(arm.mounting().flangeFromTool()));
                slips.put(
                        "the file has " + stated + ", but an "
                                + (model == LbrModel.IIWA7 ? "iiwa7 or med7" : "iiwa14 or med14")
                                + " with one at " + Math.round(1000 * flange) + " mm fits. Check " + tool
                                + ".model and "
                                + tool + ".flange_offset_mm",
                        byArm.times(byOther.inverse()).times(tracked));
            }
        }
        return slips;
    }

    /** A wrong chain is the point here, so the frames are left out of its type. */
    private static Pose<Frame, Frame> loose(Pose<?, ?> pose) {
        return new Pose<>(pose.rotation(), pose.origin());
    }
}
