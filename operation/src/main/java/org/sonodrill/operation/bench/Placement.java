package org.sonodrill.operation.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.sonodrill.formats.Markup;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Base;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Flange;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.messages.Messages;
import org.sonodrill.planning.Case;
import org.sonodrill.robot.PathCheck;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmStatus;

/** Finds the patient by touched landmarks, and has the arms bring the probe onto the skin and the drill to its start. */
final class Placement {
    /** The most that robot-gateway allows. */
    private static final double REACH_METRES = 0.5;

    private static final double TOUCH_SECONDS = 0.5;
    private static final double MAX_TIP_MOTION_METRES = 0.002;
    private static final double MAX_LEAN_RADIANS = Math.toRadians(45);
    private static final double FEEL_METRES_PER_SECOND = 0.004;
    private static final double CONTACT_NEWTONS = 4;

    /** Past where the CT has the skin: the landmarks' error, and as much as a probe may press in. */
    private static final double MAX_PRESS_METRES = 0.012;

    private final BenchSession session;
    private final Case plan;
    private final List<Markup.Point> landmarks;
    private final ToolMounting<Drill> drill;
    private final ToolMounting<Probe> probe;
    private Pose<Tracker, Patient> trackerFromPatient = Pose.identity();

    Placement(BenchSession session, Case plan, List<Markup.Point> landmarks) {
        this.session = session;
        this.plan = plan;
        this.landmarks = landmarks;
        drill = session.rig().drill().mounting();
        probe = session.rig().probe().mounting();
    }

    void run() throws InterruptedException {
        List<Vec3> points = landmarks.stream().map(Markup.Point::position).toList();
        var routes = new Routes(plan, points);
        locate(points);
        session.confirm("Let go of the drill, and start both arms' FRI applications.", "go");
        Pose<Patient, Drill> drillNow;
        Pose<Patient, Probe> probeNow;
        try (ArmDriver other = session.driver(Arm.ARM_PROBE, REACH_METRES)) {
            probeNow = where(other.status());
        }
        try (ArmDriver driver = session.driver(Arm.ARM_DRILL, REACH_METRES)) {
            drillNow = where(driver.status());
            check(driver, routes, drillNow, probeNow);
            session.confirmMove(
                    driver,
                    "The ways are within reach, and keep the arms apart. Nothing on the table may stand more than 30 mm"
                            + " above the landmarks, and the skin needs its gel. BOTH arms will MOVE, one at a time.");
            follow(driver, drill, drillNow, routes.drillOver(drillNow));
        }
        try (ArmDriver driver = session.driver(Arm.ARM_PROBE, REACH_METRES)) {
            List<Pose<Patient, Probe>> way = routes.probeOver(probeNow);
            follow(driver, probe, probeNow, way);
            feelForSkin(driver, way.get(way.size() - 1));
        }
        try (ArmDriver driver = session.driver(Arm.ARM_DRILL, REACH_METRES)) {
            follow(driver, drill, where(driver.status()), List.of(routes.drillStart(drillNow)));
        }
    }

    private void locate(List<Vec3> points) throws InterruptedException {
        session.awaitMarker(Arm.ARM_DRILL);
        List<Vec3> touched = new ArrayList<>();
        for (Markup.Point landmark : landmarks) {
            double[] mm = landmark.position().toMillimetres();
            session.confirm(
                    String.format(
                            Locale.ROOT,
                            "With its motor off, guide the drill's tip by hand onto landmark %d, %s at (%.1f, %.1f, %.1f).",
                            touched.size() + 1,
                            landmark.label(),
                            mm[0],
                            mm[1],
                            mm[2]),
                    "go");
            touched.add(restingTip());
        }
        LandmarkFit fit = LandmarkFit.of(points, touched, plan.screw().entry());
        trackerFromPatient = fit.trackerFromPatient();
        // Landmarks in one plane fit as well with left and right swapped, and the patient on their back.
        if (trackerFromPatient
                        .rotate(Routes.POSTERIOR)
                        .angleTo(drill.trackerFromBase().rotate(Vec3.Z))
                > MAX_LEAN_RADIANS) {
            throw new Rejection("by these touches the patient does not lie prone. Check left and right");
        }
        session.say(String.format(
                Locale.ROOT,
                "The touches fit to %.1f mm rms, and fix the entry to about %.1f mm.",
                1000 * fit.residualMetres(),
                1000 * fit.errorMetres()));
    }

    private Vec3 restingTip() throws InterruptedException {
        long from = session.devices().nowNanos();
        session.devices().sleep(TOUCH_SECONDS);
        List<Vec3> tips = session.readings().posesSince(Arm.ARM_DRILL, from).stream()
                .map(marker -> marker.apply(drill.markerFromTool().origin()))
                .toList();
        if (tips.isEmpty() || tips.get(0).distanceTo(tips.get(tips.size() - 1)) > MAX_TIP_MOTION_METRES) {
            throw new Rejection("the drill's marker was hidden, or its tip did not rest on the landmark");
        }
        return Samples.mean(tips);
    }

    private <T extends Frame> Pose<Patient, T> where(ArmStatus status) {
        return trackerFromPatient.inverse().times(Messages.<Tracker, T>pose(status.getTrackerFromTool()));
    }

    /** Tries every move before the first, and the drill's way on to the planned tip. */
    private void check(ArmDriver driver, Routes routes, Pose<Patient, Drill> drillNow, Pose<Patient, Probe> probeNow) {
        var paths = new PathCheck(driver.setup(), session.devices().arms());
        rehearse(paths, Arm.ARM_DRILL, "to wait over the patient", routes.drillOver(drillNow));
        rehearse(paths, Arm.ARM_PROBE, "over the skin", routes.probeOver(probeNow));
        rehearse(paths, Arm.ARM_PROBE, "onto the skin", List.of(plan.probe().patientFromProbe()));
        rehearse(paths, Arm.ARM_DRILL, "to its start", List.of(routes.drillStart(drillNow)));
        rehearse(paths, Arm.ARM_DRILL, "to the planned tip", List.of(routes.drillGoal(drillNow)));
    }

    private <T extends Frame> void rehearse(PathCheck paths, Arm arm, String purpose, List<Pose<Patient, T>> way) {
        for (Pose<Patient, T> pose : way) {
            paths.objectionTo(arm, trackerFromPatient.times(pose)).ifPresent(why -> {
                throw new Rejection(
                        "the " + (arm == Arm.ARM_DRILL ? "drill" : "probe") + " cannot go " + purpose + ": " + why);
            });
        }
    }

    /** The arm must still be where its way was checked from. */
    private <T extends Frame> void follow(
            ArmDriver driver, ToolMounting<T> tool, Pose<Patient, T> from, List<Pose<Patient, T>> way)
            throws InterruptedException {
        if (this.<T>where(driver.status()).origin().distanceTo(from.origin()) > Routes.ABOVE_SKIN_METRES) {
            throw new Rejection("an arm has been moved since its way was checked");
        }
        driver.begin();
        for (Pose<Patient, T> pose : way) {
            driver.reach(flangeAt(tool, pose), driver.toolInFlange());
        }
    }

    /** The joints' torques tell the force only by its change, so that counts from the start of this short way. */
    private void feelForSkin(ArmDriver driver, Pose<Patient, Probe> over) throws InterruptedException {
        List<Double> inAir = new ArrayList<>();
        driver.rest(1, status -> inAir.add(-status.getToolForceN().getZ()));
        double zero = Samples.median(inAir.stream().mapToDouble(newtons -> newtons));
        double filtered = 0;
        double metres = 0;
        while (filtered < CONTACT_NEWTONS) {
            metres += FEEL_METRES_PER_SECOND * ArmDriver.STEP_SECONDS;
            if (metres > Routes.ABOVE_SKIN_METRES + MAX_PRESS_METRES) {
                throw Rejection.of(
                        "the probe has met no skin %.0f mm past where the CT has it. Check the landmarks",
                        1000 * MAX_PRESS_METRES);
            }
            driver.step(flangeAt(probe, Routes.along(over, Vec3.Z, metres)));
            filtered += (-driver.status().getToolForceN().getZ() - zero - filtered) / 2;
        }
        session.say(String.format(
                Locale.ROOT,
                "The probe presses with %.1f N, %+.1f mm deeper than planned.",
                filtered,
                1000 * (metres - Routes.ABOVE_SKIN_METRES)));
    }

    private <T extends Frame> Pose<Base, Flange> flangeAt(ToolMounting<T> tool, Pose<Patient, T> pose) {
        return tool.trackerFromBase()
                .inverse()
                .times(trackerFromPatient)
                .times(pose)
                .times(tool.flangeFromTool().inverse());
    }
}
