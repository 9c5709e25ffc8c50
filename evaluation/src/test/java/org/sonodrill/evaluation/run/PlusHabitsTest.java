package org.sonodrill.evaluation.run;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.ImageGeometry;
import org.sonodrill.simulator.live.PlusHabits;
import org.sonodrill.v1.ClockSource;
import org.sonodrill.v1.MarkerRole;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;

/** Each of PlusServer's habits, from the simulator to tracking-gateway, with the setting that mends it and without. */
class PlusHabitsTest {
    private static final Pose<Frame.Tracker, Frame.Tracker> BUMP =
            new Pose<>(Rotation.exp(new Vec3(0.01, -0.02, 0.01)), Vec3.ofMillimetres(5, 0, -3));

    private static PlusBench bench(long seed) {
        return new PlusBench(new PlusHabits(seed), setup -> {});
    }

    @Test
    void aMeasuredLagGivesEachVolumeThePosesAndTheAgeOfItsInstant() {
        for (long lagMillis : new long[] {45, 298, -15}) {
            var bench = new PlusBench(new PlusHabits(1, Duration.ofMillis(lagMillis)), setup -> {}).settled();
            bench.run(5);

            assertEquals(50, bench.volumes.size());
            assertTrue(
                    bench.probeErrorsMillimetres().getMax() < 0.3, lagMillis + ": " + bench.probeErrorsMillimetres());
            assertEquals((double) Math.max(0, -lagMillis), bench.worstStampMillis(), 2);
        }
        var unmeasured = new PlusBench(
                        new PlusHabits(1, Duration.ofMillis(45)), TrackingSetup.Builder::clearScannerStampLagNs)
                .settled();
        unmeasured.run(5);
        assertTrue(unmeasured.probeErrorsMillimetres().getMax() > 2);
    }

    @Test
    void anMfaVolumeComesOutAsItWentIn() {
        PlusBench bench = bench(1).settled();
        bench.run(1);

        TrackedVolume first = bench.volumes.get(0);
        assertArrayEquals(
                PlusBench.voxels(PlusBench.instantOf(first)),
                first.getVolume().getVoxels().toByteArray());
        assertEquals(0, Messages.vec(first.getVolume().getOriginM()).distanceTo(Vec3.ofMillimetres(-1, -1, 20)), 1e-9);
        assertEquals(0.0005, bench.core.status().getImageStepsM(1).getZ(), 1e-9);
    }

    @Test
    void aVolumeOnItsSideOrMirroredIsRefusedByName() {
        assertRefused("on its side", Vec3.Y, Vec3.Z);
        assertRefused("mirrored", Vec3.Z, Vec3.Y);
    }

    private static void assertRefused(String words, Vec3 alongJ, Vec3 alongK) {
        PlusBench bench = bench(1);
        bench.cable = message -> {
            if (!(message instanceof IgtlMessage.Image image)) {
                return message;
            }
            ImageGeometry sent = image.geometry();
            byte[] voxels = new byte[image.voxels().remaining()];
            image.voxels().get(voxels);
            return IgtlMessage.Image.ofUnsignedBytes(
                    image.deviceName(),
                    image.timestampNanos(),
                    sent.origin(),
                    sent.stepI(),
                    alongJ.times(0.0003),
                    alongK.times(0.0003),
                    sent.size(),
                    voxels);
        };
        bench.run(3);

        assertEquals(List.of(), bench.volumes);
        assertTrue(bench.core.problem().contains(words), bench.core.problem());
    }

    @Test
    void aFreeClockIsFollowedWhicheverWayItDrifts() {
        Set<Boolean> ahead = new HashSet<>();
        for (long seed = 1; ahead.size() < 2; seed++) {
            var unaware = new PlusBench(
                            new PlusHabits(seed),
                            setup -> setup.clearScannerTiming().clearTrackerTiming())
                    .settled();
            if (!ahead.add(unaware.core.status().getProbeMarker().getLagNs() < 0)) {
                continue;
            }
            assertTrue(Math.abs(unaware.core.status().getProbeMarker().getLagNs()) > 100 * PlusBench.MS);
            PlusBench bench = bench(seed).settled();
            for (int minute = 0; minute < Integer.getInteger("sonodrill.driftMinutes", 10); minute++) {
                bench.run(60);
                assertEquals(600, bench.volumes.size());
                assertTrue(bench.worstStampMillis() < 2, "minute " + minute + ": " + bench.worstStampMillis());
                bench.volumes.clear();
                bench.samples.clear();
            }
        }
    }

    @Test
    void aStandingDelayIsNeverTakenForDrift() {
        PlusBench bench = bench(1).settled();
        Deque<IgtlMessage> queue = new ArrayDeque<>();
        // Six messages are 100 ms of both devices.
        bench.cable = message -> {
            queue.add(message);
            return queue.size() > 6 ? queue.remove() : IgtlMessage.Status.ok("", 0);
        };
        bench.run(300);

        assertTrue(bench.volumes.size() > 2900);
        // What is left is the drift of five minutes, 9 ms, which cannot be seen behind a delay.
        assertTrue(bench.worstStampMillis() < 12, "" + bench.worstStampMillis());
    }

    @Test
    void oldFramesForTheFirstClientNeitherPassNorLatchAStep() {
        for (ClockSource clock : List.of(ClockSource.CLOCK_SOURCE_FREE, ClockSource.CLOCK_SOURCE_UNSPECIFIED)) {
            long offsetNanos = offsetNanos(new PlusHabits(1));
            var bench = new PlusBench(new PlusHabits(1), setup -> {
                if (clock == ClockSource.CLOCK_SOURCE_UNSPECIFIED) {
                    setup.getScannerTimingBuilder().clear().setClockOffsetNs(offsetNanos);
                    setup.getTrackerTimingBuilder().clear().setClockOffsetNs(offsetNanos);
                }
            });
            bench.connected = false;
            bench.run(20);
            List<IgtlMessage> old = new ArrayList<>(bench.plus.trackerGreeting());
            old.addAll(bench.plus.scannerGreeting());
            old.forEach(bench.core::accept);
            assertEquals(100, old.size());
            assertEquals(List.of(), bench.volumes);

            bench.connected = true;
            bench.run(5);

            assertTrue(bench.volumes.size() >= 38, clock + ": " + bench.core.dropped());
            assertTrue(bench.worstStampMillis() < 3);
            assertEquals("", bench.core.problem());
            assertEquals(List.of(), bench.plus.scannerGreeting());
        }
    }

    /** Returns the server's stamp of a pose less its instant. */
    private static long offsetNanos(PlusHabits plus) {
        long instant = new ManualClock().nowNanos();
        List<IgtlMessage> sent = new ArrayList<>();
        plus.accept(IgtlMessage.Transform.of("any", instant, Pose.identity()));
        plus.deliver(Long.MAX_VALUE, sent::add, sent::add);
        return sent.get(0).timestampNanos() - instant;
    }

    @Test
    void aRestartedServerIsFollowedThoughItsClockIsAnother() {
        for (long seed = 2; seed < 6; seed++) {
            var lag = Duration.ofMillis(40);
            var bench = new PlusBench(new PlusHabits(1, lag), setup -> setup.clearReferenceMarkerName()).settled();
            bench.plus = new PlusHabits(seed, lag);
            bench.connected = false;
            bench.run(8);
            bench.plus.trackerGreeting().forEach(bench.core::accept);
            bench.plus.scannerGreeting().forEach(bench.core::accept);
            bench.connected = true;
            bench.settled().run(2);

            assertEquals(20, bench.volumes.size(), bench.core.problem());
            assertTrue(bench.worstStampMillis() < 3, seed + ": " + bench.worstStampMillis());
        }
    }

    @Test
    void theReferencesNoiseIsAveragedAwayAndABumpedCameraChangesNothing() {
        PlusBench bench = bench(1);
        bench.swayMetres = 0;
        bench.settled().run(20);
        double meanMillimetres = bench.probeErrorsMillimetres().getAverage();

        bench.plus.bumpCamera(BUMP);
        bench.run(5);

        // One raw sample of the reference would add about 0.15 mm here, and the bump is over 30 mm.
        assertTrue(meanMillimetres < 0.07, "" + meanMillimetres);
        assertEquals(250, bench.volumes.size());
        assertTrue(bench.probeErrorsMillimetres().getMax() < 0.3, "" + bench.probeErrorsMillimetres());
        assertEquals(1, bench.core.status().getReferenceJumps());
    }

    @Test
    void aHiddenOrKnockedReferenceStopsTheVolumesUntilItIsBack() {
        assertStopsUntilBack(PlusHabits::hideReference, "does not see the reference marker");
        assertStopsUntilBack(plus -> plus.shiftReference(Vec3.ofMillimetres(0, 0, 2)), "reference marker has moved");
    }

    private static void assertStopsUntilBack(Consumer<PlusHabits> mishap, String words) {
        PlusBench bench = bench(1);
        bench.swayMetres = 0.002;
        bench.settled();
        mishap.accept(bench.plus);
        bench.run(0.2);
        bench.volumes.clear();
        bench.run(5);
        assertEquals(List.of(), bench.volumes);
        assertEquals(List.of(), bench.samples);
        assertTrue(bench.core.problem().contains(words), bench.core.problem());

        bench.plus.shiftReference(Vec3.ZERO);
        bench.run(1);

        assertEquals("", bench.core.problem());
        assertTrue(bench.probeErrorsMillimetres().getMax() < 0.3);
    }

    @Test
    void posesThatComeAgainstTheReferenceAreNotTurnedTwice() {
        var bench = new PlusBench(new PlusHabits(1), setup -> setup.setProbeMarkerName("ProbeToReference"));
        bench.cable = message -> {
            if (!(message instanceof IgtlMessage.TrackingData list)) {
                return message;
            }
            List<IgtlMessage.TrackingData.Tool> tools = new ArrayList<>(list.tools());
            Pose<Frame, Frame> probe = tools.get(1).matrix().rigid().orElseThrow();
            Pose<Frame, Frame> reference = tools.get(2).matrix().rigid().orElseThrow();
            tools.set(
                    1,
                    IgtlMessage.TrackingData.Tool.of(
                            "ProbeToReference", reference.inverse().times(probe)));
            return new IgtlMessage.TrackingData(list.envelope(), tools);
        };
        bench.settled().run(2);

        assertEquals(20, bench.volumes.size());
        assertTrue(bench.probeErrorsMillimetres().getMax() < 0.5);
    }

    @Test
    void everySampleOfAMarkerIsPassedOnWhileTheOtherIsHidden() {
        PlusBench bench = bench(1);
        bench.drillHidden = true;
        bench.settled().run(2);

        assertEquals(List.of(), bench.volumes);
        assertEquals(100, bench.samples.size());
        assertTrue(bench.samples.stream().allMatch(sample -> sample.getTool() == MarkerRole.MARKER_ROLE_PROBE));
    }
}
