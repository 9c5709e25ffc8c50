package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.tracking.Bench.DRILL;
import static org.sonodrill.tracking.Bench.MS;
import static org.sonodrill.tracking.Bench.PROBE;
import static org.sonodrill.tracking.Bench.SETUP;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.Affine;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.Wrench;

class TrackingCoreTest {
    private final ManualClock clock = new ManualClock();
    private final long start = clock.nowNanos();
    private final List<TrackedVolume> volumes = new ArrayList<>();
    private final List<Wrench> wrenches = new ArrayList<>();
    private final TrackingCore core = new TrackingCore(clock, volumes::add, wrenches::add);

    @BeforeEach
    void prepare() {
        core.prepare(SETUP);
        clock.advance(Duration.ofMillis(100));
    }

    @Test
    void everyReasonToDropAVolumeHasItsCauseInTheApi() {
        for (DropReason reason : DropReason.values()) {
            var fault = new ActiveFaults().update(Stream.of(reason.fault()), 0).getFaults(0);
            assertEquals(
                    "volume_drop_cause_" + reason.label(),
                    fault.getDropCause().name().toLowerCase(Locale.ROOT));
        }
    }

    @Test
    void aVolumeWaitsForThePosesAfterItAndGetsThoseOfItsOwnInstant() {
        poses(80);
        core.accept(Bench.image(at(85)));
        clock.advance(Duration.ofMillis(17));
        core.accept(pose(PROBE, 97));
        assertEquals(List.of(), volumes);

        core.accept(pose(DRILL, 97));

        assertEquals(
                FrameStamp.newBuilder()
                        .setSequence(1)
                        .setAcquiredNs(at(85))
                        .setReceivedNs(at(100))
                        .setDeadlineNs(at(235))
                        .build(),
                volumes.get(0).getStamp());
        assertPosesOf(85, volumes.get(0));
        assertEquals("", core.problem());
    }

    @Test
    void everyVolumeOfAScannerFasterThanTheTrackerIsLateGetsThrough() {
        for (long now = 100; now < 1200; now++, clock.advance(Duration.ofMillis(1))) {
            if (now % 17 == 0) {
                poses(now - 40);
            }
            if (now % 10 == 0 && now < 1100) {
                core.accept(Bench.image(at(now)));
            }
        }
        assertEquals(100, volumes.size());
        for (int n = 0; n < 100; n++) {
            assertEquals(n + 1, volumes.get(n).getStamp().getSequence());
            assertPosesOf(100 + 10L * n, volumes.get(n));
        }
    }

    @Test
    void positionsAndListsOfToolsServeAsWellAsTransforms() {
        core.accept(Position.of(PROBE, at(40), Bench.marker(PROBE, 40)));
        core.accept(Position.of(DRILL, at(40), Bench.marker(DRILL, 40)));
        core.accept(list(60, PROBE, DRILL));
        core.accept(Bench.image(at(45)));
        assertPosesOf(45, volumes.get(0));
    }

    @Test
    void neverExtrapolates() {
        poses(70);
        poses(80);
        core.accept(Bench.image(at(69)));
        core.accept(Bench.image(at(81)));
        core.accept(pose(PROBE, 90));
        clock.advance(Duration.ofMillis(131));
        core.accept(pose(DRILL, 90));

        assertEquals(List.of(), volumes);
        assertEquals(Map.of("probe_marker_lost", 1L, "drill_pose_overdue", 1L), core.dropped());
    }

    @Test
    void bridgesAShortGapButNotALongOne() {
        poses(0);
        poses(60);
        core.accept(Bench.image(at(30)));
        clock.advance(Duration.ofMillis(21));
        poses(121);
        core.accept(Bench.image(at(61)));

        assertEquals(1, volumes.size());
        assertEquals(Map.of("probe_marker_lost", 1L), core.dropped());
    }

    @Test
    void everySignOfALostMarkerDropsTheVolumesBesideItAndNoOthers() {
        Envelope envelope = Envelope.of(DRILL, at(50));
        Affine good = Affine.of(Bench.marker(DRILL, 50));
        for (IgtlMessage lost : List.of(
                new Transform(envelope.with("TransformStatus", "OUT_OF_VIEW"), good),
                new Transform(envelope.with("TransformValid", "0"), good),
                Transform.of(DRILL, at(50), Pose.identity()),
                Position.of(DRILL, at(50), Pose.identity()),
                new Transform(envelope, new Affine(good.x().times(1.1), good.y(), good.z(), good.translation())),
                new Transform(envelope, new Affine(good.x(), good.y(), good.z(), Vec3.X.times(Double.NaN))),
                list(50, PROBE),
                new TrackingData(
                        envelope.with(DRILL + "Status", "MISSING"),
                        list(50, PROBE, DRILL).tools()))) {
            core.prepare(SETUP);
            volumes.clear();
            core.accept(list(40, PROBE, DRILL));
            core.accept(lost);
            poses(60);
            poses(70);
            core.accept(Bench.image(at(45)));
            core.accept(Bench.image(at(55)));
            assertEquals("the tracker does not see the drill's marker", core.problem(), lost.toString());
            core.accept(Bench.image(at(65)));

            assertEquals(Map.of("drill_marker_lost", 2L), core.dropped());
            assertEquals(1, volumes.get(0).getStamp().getSequence());
            assertPosesOf(65, volumes.get(0));
            assertEquals("", core.problem());
        }
    }

    @Test
    void badlyTimedVolumesAreCountedAndShutNoLaterOnesOut() {
        poses(60);
        poses(100);
        for (long nanos : new long[] {0, at(60_000), at(-50), at(70), at(70), at(69), at(80)}) {
            core.accept(Bench.image(nanos));
        }
        assertEquals(2, volumes.size());
        assertEquals(
                Map.of("no_timestamp", 1L, "from_the_future", 1L, "expired", 1L, "out_of_order", 2L), core.dropped());
    }

    @Test
    void aTrackerWhoseClockIsAheadIsNamedAndForgiven() {
        poses(60_000);
        core.accept(Bench.image(at(90)));
        clock.advance(Duration.ofMillis(200));
        assertTrue(core.problem().contains("clock is ahead"), core.problem());

        poses(280);
        poses(295);
        core.accept(Bench.image(at(290)));
        assertPosesOf(290, volumes.get(0));
    }

    @Test
    void aMisspeltNameIsShownBesideTheOneExpected() {
        core.prepare(SETUP.toBuilder().setImageName("Volume").build());
        poses(80);
        core.accept(Bench.image(at(80)));
        assertEquals("no volumes named Volume are arriving (received but not used: Image_Probe)", core.problem());
    }

    @Test
    void aWrenchNeedsAForceAndATorqueOfOneInstantInTheirOwnUnits() {
        core.accept(Sensor.ofNewtons("DrillForce", at(10), Vec3.X));
        core.accept(Sensor.ofNewtonMetres("DrillTorque", at(20), Vec3.Y));
        core.accept(Sensor.ofNewtonMetres("DrillForce", at(20), Vec3.X));
        core.accept(Sensor.ofNewtons("DrillForce", at(20), Vec3.X.times(Double.NaN)));
        core.accept(new Sensor(Envelope.of("DrillForce", at(20)), Sensor.NEWTON, List.of(1.0)));
        core.accept(Sensor.ofNewtons("DrillForce", at(20), Vec3.Z));
        core.accept(Sensor.ofNewtons("DrillForce", at(20), Vec3.X));
        core.accept(Sensor.ofNewtons("DrillForce", at(9000), Vec3.X));
        core.accept(Sensor.ofNewtonMetres("DrillTorque", at(9000), Vec3.Y));

        assertEquals(
                List.of(Wrench.newBuilder()
                        .setAcquiredNs(at(20))
                        .setForceN(Messages.message(Vec3.Z))
                        .setTorqueNm(Messages.message(Vec3.Y))
                        .build()),
                wrenches);
    }

    @Test
    void aBadSetupIsRefusedAndLeavesTheLastInForce() {
        poses(80);
        Map.of(
                        "image_name", SETUP.toBuilder().clearImageName(),
                        "torque_name", SETUP.toBuilder().clearTorqueName(),
                        "marker_from_drill", SETUP.toBuilder().clearMarkerFromDrill(),
                        "frame_budget_ns", SETUP.toBuilder().setFrameBudgetNs(Long.MAX_VALUE),
                        "20 bytes",
                                SETUP.toBuilder()
                                        .setProbeMarkerName("OperatingRoomMarkers1")
                                        .setDrillMarkerName("OperatingRoomMarkers2"))
                .forEach((String named, TrackingSetup.Builder setup) -> {
                    var error = assertThrows(IllegalArgumentException.class, () -> core.prepare(setup.build()));
                    assertTrue(error.getMessage().contains(named), error.getMessage());
                });
        core.accept(Bench.image(at(80)));
        assertPosesOf(80, volumes.get(0));
    }

    private long at(long millis) {
        return start + millis * MS;
    }

    private Transform pose(String name, long millis) {
        return Transform.of(name, at(millis), Bench.marker(name, millis));
    }

    private void poses(long millis) {
        core.accept(pose(PROBE, millis));
        core.accept(pose(DRILL, millis));
    }

    private TrackingData list(long millis, String... names) {
        List<TrackingData.Tool> tools = new ArrayList<>();
        for (String name : names) {
            tools.add(TrackingData.Tool.of(name, Bench.marker(name, millis)));
        }
        return new TrackingData(Envelope.of("TDATA", at(millis)), tools);
    }

    private static void assertPosesOf(long millis, TrackedVolume volume) {
        assertPose(
                Bench.marker(PROBE, millis).times(Bench.MARKER_FROM_PROBE),
                volume.getTools().getTrackerFromProbe());
        assertPose(
                Bench.marker(DRILL, millis).times(Bench.MARKER_FROM_DRILL),
                volume.getTools().getTrackerFromDrill());
    }

    private static void assertPose(Pose<?, ?> expected, RigidTransform actual) {
        assertEquals(0, expected.origin().distanceTo(Messages.pose(actual).origin()), 1e-9);
        assertEquals(0, expected.rotation().angleTo(Messages.pose(actual).rotation()), 1e-9);
    }
}
