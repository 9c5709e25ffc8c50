package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.tracking.Bench.DRILL;
import static org.sonodrill.tracking.Bench.MS;
import static org.sonodrill.tracking.Bench.SETUP;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_CLOCK_OFFSET;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_CLOCK_STEP;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_FORCE_LOST;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_FROZEN;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_LOST;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_UNUSABLE;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_MARKER_LOST;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_POSE_FROZEN;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.DeviceTiming;

class DeviceFaultsTest {
    @Test
    void aHiddenMarkerIsNamedEvenIfTheServerOnlyFallsSilent() {
        assertCaught(DEVICE_FAULT_KIND_MARKER_LOST, 130, room -> room.drillHidden = true);
    }

    @Test
    void aFrozenPoseIsNamedWhetherOrNotItsTimestampsAdvance() {
        assertCaught(DEVICE_FAULT_KIND_POSE_FROZEN, 100, room -> room.poseFrozen = true);
        assertCaught(DEVICE_FAULT_KIND_POSE_FROZEN, 100, room -> room.poseFrozen = room.stampsFrozen = true);
    }

    @Test
    void aFrozenImageIsNamedWhetherOrNotItsTimestampsAdvance() {
        assertCaught(DEVICE_FAULT_KIND_IMAGE_FROZEN, 170, room -> room.loopedVolumes = 1);
        assertCaught(DEVICE_FAULT_KIND_IMAGE_FROZEN, 170, room -> room.loopedVolumes = 7);
        assertCaught(DEVICE_FAULT_KIND_IMAGE_FROZEN, 170, room -> {
            room.loopedVolumes = 1;
            room.stampsFrozen = true;
        });
    }

    @Test
    void aSilentScannerIsNamed() {
        assertCaught(DEVICE_FAULT_KIND_IMAGE_LOST, 320, room -> room.scannerOff = true);
    }

    @Test
    void whatPlusServerSaysInAVolumesFieldsIsBelieved() {
        assertCaught(
                DEVICE_FAULT_KIND_MARKER_LOST,
                170,
                room -> room.fields = Map.of(DRILL + "TransformStatus", "OUT_OF_VIEW"));
        assertCaught(
                DEVICE_FAULT_KIND_IMAGE_UNUSABLE,
                170,
                room -> room.fields = Map.of("ImageToProbeTransformStatus", "INVALID"));
    }

    @Test
    void aStepOfEitherClockEitherWayIsNamedInTheFirstMessageAndLastsUntilItIsUndone() {
        for (long millis : new long[] {-3_600_000, -250, -100, -90, -40, 40, 70, 100, 500, 3_600_000}) {
            assertCaught(DEVICE_FAULT_KIND_CLOCK_STEP, 170, room -> room.scannerOffsetMillis = millis);
            assertCaught(DEVICE_FAULT_KIND_CLOCK_STEP, 40, room -> room.trackerOffsetMillis = millis);
        }
    }

    @Test
    void aSilentForceSensorIsNamedButStopsNoVolume() {
        var room = new Room(SETUP, 1);
        room.settle();
        room.forceOff = true;
        room.run(1000);
        assertEquals(Set.of(DEVICE_FAULT_KIND_FORCE_LOST), room.named.keySet());
        assertEquals(10, room.volumes.size(), 1);
    }

    @Test
    void aTrackerAtRestThatRoundsItsPosesRaisesNoAlarm() {
        var room = new Room(SETUP, 2);
        room.repeatChance = 0.05;
        room.settle();
        room.run(60_000);
        assertEquals(Map.of(), room.named);
        assertEquals(600, room.volumes.size(), 1);
    }

    @Test
    void aTrackerThatRepeatsItselfForLongCanBeAllowedTo() {
        var room = new Room(SETUP.toBuilder().setPoseRepeatNs(500 * MS).build(), 2);
        room.repeatChance = 0.6;
        room.settle();
        room.run(10_000);
        assertEquals(Map.of(), room.named);
        room.poseFrozen = true;
        room.run(600);
        assertEquals(Set.of(DEVICE_FAULT_KIND_POSE_FROZEN), room.named.keySet());
    }

    @Test
    void delaysAndLostVolumesAreNotTakenForAStep() {
        var room = new Room(SETUP, 3);
        room.settle();
        room.jitterMillis = 400;
        room.lossChance = 0.3;
        room.run(30_000);
        room.jitterMillis = 0;
        room.run(5000);
        assertEquals(Set.of(DEVICE_FAULT_KIND_IMAGE_LOST, DEVICE_FAULT_KIND_IMAGE_UNUSABLE), room.named.keySet());
    }

    @Test
    void aScannerOfThreeVolumesASecondWithALongLatencyWorks() {
        var room = new Room(SETUP.toBuilder().setFrameBudgetNs(300 * MS).build(), 4);
        room.periodMillis = 303;
        room.latencyMillis = 150;
        room.settle();
        room.run(30_300);
        assertEquals(Map.of(), room.named);
        assertEquals(100, room.volumes.size(), 1);
        assertEquals(303 * MS, room.core.status().getScanner().getPeriodNs());
    }

    @Test
    void aConfiguredOffsetIsTakenOffButCannotMakeAVolumeYoungerThanItsLatency() {
        for (long errorMillis : List.of(0L, 40L)) {
            DeviceTiming.Builder timing = DeviceTiming.newBuilder()
                    .setClockOffsetNs((37_000 - errorMillis) * MS)
                    .setLeastLatencyNs(40 * MS);
            var room = new Room(SETUP.toBuilder().setScannerTiming(timing).build(), 5);
            room.scannerOffsetMillis = 37_000;
            room.settle();
            room.run(1000);
            assertEquals(errorMillis == 0 ? Set.of() : Set.of(DEVICE_FAULT_KIND_CLOCK_OFFSET), room.named.keySet());
            assertEquals(errorMillis == 0 ? 10 : 0, room.volumes.size(), errorMillis == 0 ? 1 : 0);
            room.volumes.forEach(
                    volume -> assertEquals(0, (volume.getStamp().getAcquiredNs() - room.startNanos) % (100 * MS)));
        }
    }

    /** At several phases of the devices: named in time, nothing acquired under it passes, and all is well after it. */
    private static void assertCaught(DeviceFaultKind kind, long withinMillis, Consumer<Room> fault) {
        for (int phase = 1; phase < 100; phase += 24) {
            var room = new Room(SETUP, phase);
            room.settle();
            room.run(phase);
            long onset = room.clock.nowNanos();
            fault.accept(room);
            room.run(200);
            long early = room.volumes.size();
            room.run(1000);

            assertTrue(room.named.containsKey(kind), kind + " is not among " + room.named.keySet());
            assertTrue(room.named.get(kind) - onset <= withinMillis * MS, kind + " came late at phase " + phase);
            assertEquals(kind, room.core.faults().getFaults(0).getKind());
            assertEquals(early, room.volumes.size());
            room.volumes.forEach(volume -> assertTrue(volume.getStamp().getAcquiredNs() <= onset));

            room.mend();
            room.run(1000);
            assertEquals(List.of(), room.core.faults().getFaultsList());
            assertTrue(room.volumes.size() > early);
        }
    }
}
