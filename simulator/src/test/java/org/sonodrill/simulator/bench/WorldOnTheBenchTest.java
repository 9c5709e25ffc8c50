package org.sonodrill.simulator.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.simulator.ultrasound.Shaft;
import org.sonodrill.simulator.ultrasound.View;
import org.sonodrill.simulator.world.Offset;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.simulator.world.World;

/** What an operation has drawn shows on the cables of a bench whose arms stand still. */
class WorldOnTheBenchTest {
    private static final Scene SCENE = Block.scene(0.015);
    private static final long MILLISECOND = 1_000_000;

    @Test
    void theMarkerAndItsCalibrationMissTheTipByTheCalibrationsErrorAndTheTrackersBias() {
        var run = new Run(ErrorBudget.REALISTIC.only(Source.DRILL_CALIBRATION, Source.TRACKER), 2, 4000);
        Pose<Tracker, Drill> believed = run.trackerFromDrill.times(
                run.errors.drill().tool().<Drill>pose().inverse());
        Vec3 marker = believed.times(run.bench.drillMounting().markerFromTool().inverse())
                .origin();
        Vec3 seen = run.markers.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / run.markers.size());

        assertTrue(run.drawn.drillBiasMetres().norm() > 0.00005);
        assertEquals(0, seen.minus(marker).distanceTo(run.drawn.drillBiasMetres()), 0.00002);
    }

    @Test
    void theJointsAndTheCalibrationsMissTheTipByTheErrorsOfBaseAndTool() {
        var run = new Run(ErrorBudget.REALISTIC.only(Source.DRILL_CALIBRATION, Source.ROBOT_BASES), 2, 5);
        Mounting<Drill> told = run.bench.drillMounting();
        var baseFromTool =
                ArmModel.DEFAULT.baseFromFlange(run.joints.measuredPosition).times(told.flangeFromTool());
        Pose<Tracker, Drill> corrected = told.trackerFromBase()
                .times(run.errors.drill().base().pose())
                .times(baseFromTool)
                .times(run.errors.drill().tool().pose());

        assertTrue(told.trackerFromBase().times(baseFromTool).origin().distanceTo(corrected.origin()) > 0.0005);
        assertEquals(0, corrected.origin().distanceTo(run.trackerFromDrill.origin()), 1e-6);
    }

    @Test
    void theServicesAreToldTheSameCalibrationsWhateverWasDrawn() {
        Bench one = new Run(ErrorBudget.REALISTIC.only(Source.PROBE_CALIBRATION, Source.ROBOT_BASES), 2, 0).bench;
        Bench ideal = new Run(ErrorBudget.IDEAL, 2, 0).bench;

        assertEquals(ideal.probeMounting().markerFromTool(), one.probeMounting().markerFromTool());
        assertEquals(
                ideal.probeMounting().trackerFromBase(), one.probeMounting().trackerFromBase());
        assertEquals(
                0,
                ideal.probeMounting()
                        .flangeFromTool()
                        .origin()
                        .distanceTo(one.probeMounting().flangeFromTool().origin()),
                1e-12);
    }

    @Test
    void aVolumeShowsAnotherInstantThanItsStampAndNeverLeavesBeforeThat() {
        ErrorBudget budget = ErrorBudget.REALISTIC.only(Source.TIME);
        for (int late : new int[] {-10, 20}) {
            long seed = 0;
            while (new SteadyErrors(budget, seed).scannerLateMillis() != late) {
                seed++;
            }
            var run = new Run(budget, seed, 2050);

            assertEquals(20, run.exposures.size());
            for (Exposure exposure : run.exposures) {
                int shown = (int) (exposure.acquiredNanos() / MILLISECOND) + late;
                assertEquals(run.probes.get(shown / 10), viewOf(exposure).spineFromProbe());
            }
        }
    }

    @Test
    void breathingAlsoMovesThePatientAlongTheSpineAndPitchesThem() {
        var run = new Run(ErrorBudget.REALISTIC.only(Source.BREATHING), 1, 5000);
        Vec3 centroid = new Vec3(0, 0.07, 0);
        List<Pose<Drill, Patient>> poses =
                run.drills.stream().map(Pose::inverse).toList();
        Pose<Patient, Patient> widest = poses.stream()
                .map(pose -> run.drills.get(0).times(pose))
                .max((a, b) -> Double.compare(
                        a.rotation().log().norm(), b.rotation().log().norm()))
                .orElseThrow();
        Vec3 moved = widest.apply(centroid).minus(centroid);

        assertTrue(Math.abs(moved.y()) > 0.0008);
        assertEquals(0.2, Math.abs(moved.z() / moved.y()), 0.005);
        assertEquals(
                0.2 / 0.002, Math.abs(Math.toDegrees(widest.rotation().log().x()) / moved.y()), 1);
    }

    @Test
    void theProbeIsPressedInAndTheDrillIsInTheView() {
        var run = new Run(ErrorBudget.REALISTIC.only(Source.SOFT_TISSUE), 2, 100);
        var ideal = new Run(ErrorBudget.IDEAL, 2, 100);
        View view = viewOf(run.exposures.get(0));

        assertTrue(run.errors.indentationMetres() > 0.001);
        assertEquals(
                run.errors.indentationMetres(),
                run.probes.get(0).origin().y() - ideal.probes.get(0).origin().y(),
                0.00002);
        assertEquals(
                0,
                view.spineFromProbe()
                        .apply(view.shaft().tipInProbe())
                        .distanceTo(run.drills.get(10).origin()),
                1e-9);
        assertNull(viewOf(ideal.exposures.get(0)).shaft());
    }

    @Test
    void eachOfTheAcousticsChangesTheImage() {
        int[] slice = {50};
        // The block has no fat until the border has risen past its 50 HU.
        ErrorBudget large = ErrorBudget.REALISTIC.scaled(5);
        long seed = 0;
        while (new SteadyErrors(large, seed).fatBorderErrorHounsfield() < 90) {
            seed++;
        }
        byte[] ideal = new Run(ErrorBudget.IDEAL, seed, 100).exposures.get(0).voxels(slice);
        for (ErrorBudget.Size changed : Source.ACOUSTICS.sizes()) {
            ErrorBudget budget = ErrorBudget.of(size -> (size == changed ? large : ErrorBudget.IDEAL).written(size));
            var run = new Run(budget, seed, 100);

            assertFalse(Arrays.equals(ideal, run.exposures.get(0).voxels(slice)), changed.path());
        }
    }

    @Test
    void imagesHaveOneKeyOnlyIfTheDrillAndTheTargetLieAlike() {
        Pose<Patient, Patient> turned = new Offset(Vec3.ZERO, Vec3.X.times(0.001)).pose();
        Object key = keyOf(Pose.identity(), 0.030);

        assertEquals(key, keyOf(Pose.identity(), 0.030));
        assertNotEquals(key, keyOf(Pose.identity(), 0.031));
        assertNotEquals(key, keyOf(turned, 0.030));
    }

    private static Object keyOf(Pose<Patient, Patient> spineFromTarget, double tipDepthMetres) {
        var shaft = new Shaft(Vec3.Z.times(tipDepthMetres), Vec3.X, 0.002);
        return new Exposure(null, new View(Pose.identity(), spineFromTarget, shaft), 0, 0, 1, false).view();
    }

    private static View viewOf(Exposure exposure) {
        return (View) ((List<?>) exposure.view()).get(1);
    }

    private static final class Run implements Ports, GroundTruth {
        final List<Vec3> markers = new ArrayList<>();
        final List<Exposure> exposures = new ArrayList<>();
        final List<Pose<Patient, Drill>> drills = new ArrayList<>();
        final List<Pose<Patient, Probe>> probes = new ArrayList<>();
        final Monitoring joints = new Monitoring();
        final SteadyErrors errors;
        final Bench bench;
        Pose<Tracker, Drill> trackerFromDrill;
        Drawn drawn;
        long nowNanos;

        Run(ErrorBudget budget, long seed, int milliseconds) {
            errors = new SteadyErrors(budget, seed);
            bench = new Bench(SCENE, BenchSettings.defaults().with(World.of(budget)), seed, this);
            for (int ms = 1; ms <= milliseconds; ms++) {
                nowNanos = ms * MILLISECOND;
                bench.tick(nowNanos, this);
            }
        }

        @Override
        public void at(long nanos, Pose<Patient, Drill> patientFromDrill, Pose<Patient, Probe> patientFromProbe) {
            drills.add(patientFromDrill);
            probes.add(patientFromProbe);
        }

        @Override
        public void inRoom(Pose<Tracker, Drill> pose) {
            trackerFromDrill = pose;
        }

        @Override
        public void drawn(Drawn world) {
            drawn = world;
        }

        @Override
        public void monitoring(Tool arm, ByteBuffer datagram) {
            if (arm == Tool.DRILL) {
                new MonitoringCodec(Dialect.V1_15).read(datagram, joints);
            }
        }

        @Override
        public void reading(IgtlMessage message) {
            if (message.deviceName().equals(Tool.DRILL.markerName())) {
                markers.add(((IgtlMessage.Transform) message).matrix().translation());
            }
        }

        @Override
        public void exposure(Exposure exposure) {
            assertTrue(exposure.acquiredNanos() <= nowNanos);
            assertEquals(exposure.acquiredNanos(), nowNanos - exposure.lateNanos());
            exposures.add(exposure);
        }
    }
}
