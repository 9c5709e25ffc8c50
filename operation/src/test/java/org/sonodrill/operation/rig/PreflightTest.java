package org.sonodrill.operation.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.messages.Messages.message;
import static org.sonodrill.operation.rig.Rigs.DRILL;
import static org.sonodrill.operation.rig.Rigs.PROBE;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.DeviceFault;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.UltrasoundVolume;

/** The gateways' reports are worked out here as they would be, from the true mountings and the file's. */
class PreflightTest {
    private static final Pose<Frame.Base, Frame.Flange> DRILL_JOINTS = Rigs.pose(7, 500, 100, 400);
    private static final Pose<Frame.Base, Frame.Flange> PROBE_JOINTS = Rigs.pose(8, 450, -80, 350);

    @TempDir
    Path folder;

    private final TrackingStatus.Builder devices = TrackingStatus.newBuilder();
    private final RobotStatus.Builder arms = RobotStatus.newBuilder();
    private final UltrasoundVolume.Builder volume = UltrasoundVolume.newBuilder()
            .setWidth(100)
            .setElevation(60)
            .setDepth(140)
            .setOriginM(message(Vec3.ofMillimetres(-25, -15, 20)))
            .setSpacingM(message(Vec3.ofMillimetres(0.5, 0.5, 0.5)));
    private Rig rig;

    @Test
    void aRigThatIsAsItsFileSaysPassesWithoutAWarning() throws IOException {
        describe(Rigs.text(DRILL));

        assertEquals(10, check().findings().size());
        assertTrue(check().findings().stream().allMatch(finding -> finding.verdict() == Finding.Verdict.PASSED));
    }

    @Test
    void aCalibrationThatIsThreeMillimetresOrTwoDegreesOutFails() throws IOException {
        for (Pose<Frame.Drill, Frame.Drill> error : List.of(
                new Pose<Frame.Drill, Frame.Drill>(Rotation.IDENTITY, Vec3.ofMillimetres(0, 3, 0)),
                new Pose<Frame.Drill, Frame.Drill>(Rotation.exp(Vec3.Y.times(Math.toRadians(2))), Vec3.ZERO))) {
            describe(Rigs.text(new ToolMounting<>(
                    DRILL.trackerFromBase(), DRILL.flangeFromTool().times(error), DRILL.markerFromTool())));

            assertFails("drill calibration", "a calibration is wrong");
        }
    }

    @Test
    void aCalibrationGivenTheWrongWayRoundIsNamed() throws IOException {
        describe(Rigs.text(
                new ToolMounting<>(inverted(DRILL.trackerFromBase()), DRILL.flangeFromTool(), DRILL.markerFromTool())));
        assertFails("drill calibration", "tracker_from_base_mm is given the wrong way round");

        describe(Rigs.text(
                new ToolMounting<>(DRILL.trackerFromBase(), inverted(DRILL.flangeFromTool()), DRILL.markerFromTool())));
        assertFails("drill calibration", "flange_from_tool_mm is given the wrong way round");

        describe(Rigs.text(
                new ToolMounting<>(DRILL.trackerFromBase(), DRILL.flangeFromTool(), inverted(DRILL.markerFromTool()))));
        assertFails("drill calibration", "marker_from_tool_mm is given the wrong way round");
    }

    @Test
    void anArmOfAnotherSizeOrWithAnotherFlangeIsNamed() throws IOException {
        describeDrillArm("", ArmType.of("iiwa7", 0.126));
        assertFails("drill calibration", "the file has med14", "an iiwa7 or med7 with one at 126 mm fits");

        describeDrillArm("  model: med 7\n", ArmType.of("med14", 0.126));
        assertFails("drill calibration", "an iiwa14 or med14 with one at 126 mm fits", "drill.model");

        describeDrillArm("  model: iiwa14\n", ArmType.of("iiwa14", 0.152));
        assertFails("drill calibration", "an iiwa14 or med14 with one at 152 mm fits");

        describeDrillArm("  model: iiwa7\n  flange_offset_mm: 152\n", ArmType.of("iiwa7", 0.152));
        assertTrue(check().hasPassed());
    }

    @Test
    void anArmsKeysAreReadAsTheyAreWrittenAndEveryWrongOneIsNamed() throws IOException {
        var options = new ArmOptions(
                ArmType.of("med7", 0.1525),
                Collections.nCopies(7, 1500.0),
                Collections.nCopies(7, 0.9),
                0.8,
                "Flange.Out_1");
        describeDrillArm(options.text(), options.type());
        assertEquals(options, rig.drill().options());
        assertEquals(ArmOptions.DEFAULT, rig.probe().options());

        String wrong = """
              model: ur5
              flange_offset_mm: 0.152
              stiffness_nm_per_rad: [2000, 500]
              friction_nm: [1, 1, 1, 1, 1, 1, -1]
              dither_nm: 9
              motor_output: motor
            """;
        String message = assertThrows(BadInputException.class, () -> describeDrillArm(wrong, ArmType.DEFAULT))
                .getMessage();
        for (String line : wrong.lines().toList()) {
            assertTrue(message.contains("'drill." + line.substring(2, line.indexOf(':')) + "'"), message);
        }
    }

    @Test
    void twoControllersAtOneAddressAreNamedWhenOneIsSilent() throws IOException {
        describe(Rigs.text(DRILL).replace("fri_peer: \"[::1]\"", "fri_peer: controller.test"));
        arms.getProbeArmBuilder().setCommandable(false);

        assertFails("probe arm", "two subnets");
    }

    @Test
    void aLargeTareIsWarnedOf() throws IOException {
        describe(Rigs.text(DRILL));
        arms.getDrillArmBuilder().setTareN(4.9);

        assertTrue(check().hasPassed());
        assertTrue(check().table().contains("warning  drill force"), check().table());
    }

    private void describeDrillArm(String keys, ArmType real) throws IOException {
        describe(Rigs.text(DRILL).replace("\ndrill:\n", "\ndrill:\n" + keys));
        double[] joints = ArmModel.DEFAULT.readyPosture();
        devices.setDrillMarker(marker(DRILL, new ArmModel(real.spec()).baseFromFlange(joints), DRILL));
        arms.setDrillArm(arm(DRILL, new ArmModel(rig.drill().options().type().spec()).baseFromFlange(joints))
                .addAllJointsRad(Arrays.stream(joints).boxed().toList()));
    }

    @Test
    void swappedMarkersAreNamed() throws IOException {
        describe(Rigs.text(DRILL));
        devices.setDrillMarker(marker(PROBE, PROBE_JOINTS, DRILL)).setProbeMarker(marker(DRILL, DRILL_JOINTS, PROBE));

        assertFails("drill calibration, probe calibration", "swapped");
    }

    @Test
    void everythingThatIsWrongIsNamedAtOnce() throws IOException {
        describe(Rigs.text(DRILL));
        devices.addFaults(DeviceFault.newBuilder().setReason("no volumes named Image_Probe are arriving"))
                .addUnusedNames("Image_Reference")
                .setScanner(report(300, 50))
                .setForceSensor(report(10, 400));
        devices.getProbeMarkerBuilder().setLagNs(-2_000_000_000);
        devices.getDrillMarkerBuilder().setPeriodNs(80_000_000);
        arms.getProbeArmBuilder().setCommandable(false).setReason("it speaks FRI 2.7");
        arms.getDrillArmBuilder().setForceFromSensor(true).setForceN(14);
        volume.setSpacingM(message(Vec3.ofMillimetres(0.0005, 0.0005, 0.0005)));

        assertFails(
                "devices, scanner, volume, drill marker, probe marker, force sensor, probe arm, drill force",
                "no volumes named Image_Probe",
                "3.3 Hz, 50 ms old on arrival, but rate_hz is 10.0",
                "in the probe frame, in mm",
                "17 Hz or more",
                "at least 2000 ms ahead",
                "its clock is behind",
                "it speaks FRI 2.7 (expected: FRI 1.15",
                "14.0 N");
        assertTrue(check().table().contains("Image_Reference"));
    }

    @Test
    void aRigWithoutAForceSensorIsWarnedOfButMayDrill() throws IOException {
        describe(Rigs.text(DRILL).replaceFirst("force_sensor:\n.*\n.*\n", ""));

        assertTrue(check().hasPassed());
        assertTrue(check().table().contains("warning  force sensor"), check().table());
    }

    @Test
    void aStampLagThatWasNeverMeasuredIsWarnedOfAndOneOf298MillisecondsIsRefused() throws IOException {
        describe(Rigs.text(DRILL).replace("  stamp_lag_ms: 0\n", ""));
        assertTrue(check().hasPassed());
        assertTrue(check().table().contains("warning  stamp lag"), check().table());

        describe(Rigs.text(DRILL).replace("stamp_lag_ms: 0", "stamp_lag_ms: -120"));
        assertTrue(check().hasPassed());
        assertEquals(120 + Rig.SERVICES_MILLIS, rig.timing().latency().toMillis());

        describe(Rigs.text(DRILL).replace("stamp_lag_ms: 0", "stamp_lag_ms: 298"));
        assertFails("stamp lag", "over 265 ms old");
    }

    @Test
    void wrongWordsForAServersHabitsAreAllNamed() {
        String keys = "clock: tracker\n  orientation: UFA\n  stamp_lag_ms: 5000";
        var refusal = assertThrows(
                BadInputException.class, () -> describe(Rigs.text(DRILL).replace("stamp_lag_ms: 0", keys)));

        for (String key : List.of("scanner.clock", "scanner.orientation", "scanner.stamp_lag_ms")) {
            assertTrue(refusal.getMessage().contains(key), refusal.getMessage());
        }
    }

    private void describe(String text) throws IOException {
        rig = Rigs.read(folder, text);
        devices.setScanner(report(100, 45))
                .setForceSensor(report(10, 1))
                .setDrillMarker(marker(DRILL, DRILL_JOINTS, rig.drill().mounting()))
                .setProbeMarker(marker(PROBE, PROBE_JOINTS, rig.probe().mounting()));
        arms.setDrillArm(arm(rig.drill().mounting(), DRILL_JOINTS))
                .setProbeArm(arm(rig.probe().mounting(), PROBE_JOINTS));
    }

    private Preflight check() {
        return Preflight.of(rig, ErrorBudget.IDEAL, devices.build(), arms.build(), volume.build(), 0.055);
    }

    private void assertFails(String subjects, String... words) {
        Preflight preflight = check();
        assertFalse(preflight.hasPassed());
        assertEquals(subjects, preflight.failedSubjects());
        for (String word : words) {
            assertTrue(preflight.objection().contains(word), preflight.objection());
        }
    }

    private static DeviceReport.Builder report(long periodMillis, long lagMillis) {
        return DeviceReport.newBuilder().setPeriodNs(periodMillis * 1_000_000).setLagNs(lagMillis * 1_000_000);
    }

    private static <T extends Frame> DeviceReport.Builder marker(
            ToolMounting<T> real, Pose<Frame.Base, Frame.Flange> joints, ToolMounting<?> stated) {
        Pose<Frame.Tracker, Frame.Marker> seen = real.trackerFromBase()
                .times(joints)
                .times(real.flangeFromTool())
                .times(real.markerFromTool().inverse());
        return report(17, 20).setTrackerFromTool(message(seen.times(stated.markerFromTool())));
    }

    private static ArmStatus.Builder arm(ToolMounting<?> stated, Pose<Frame.Base, Frame.Flange> joints) {
        return ArmStatus.newBuilder()
                .setCommandable(true)
                .setTrackerFromTool(
                        message(stated.trackerFromBase().times(joints).times(stated.flangeFromTool())));
    }

    private static <A extends Frame, B extends Frame> Pose<A, B> inverted(Pose<A, B> pose) {
        return new Pose<>(pose.inverse().rotation(), pose.inverse().origin());
    }
}
