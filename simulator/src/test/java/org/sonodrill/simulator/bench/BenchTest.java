package org.sonodrill.simulator.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.simulator.world.SteadyErrors.OfTool;

class BenchTest {
    private static final long START_NANOS = 1_000_000_000;

    @Test
    void theToolsStartNearThePlanAndApart() {
        Scene scene = Block.scene(0.005);
        Vec3 along = Block.SCREW.direction();
        Vec3 start = Block.SCREW.pointAt(-0.04 / along.y() - 0.010);
        var offsets = new DoubleSummaryStatistics();
        var tilts = new DoubleSummaryStatistics();
        for (int seed = 0; seed < 200; seed++) {
            Placing placing = Placing.draw(scene, new SplittableRandom(seed));

            offsets.accept(placing.patientFromDrill().origin().distanceTo(start));
            tilts.accept(
                    Math.toDegrees(placing.patientFromDrill().rotate(Vec3.X).angleTo(along)));
            assertEquals(0, placing.patientFromProbe().origin().y(), 1e-9, "the probe lies on the skin");
            assertTrue(ProbeSpec.DEFAULT.gapMetres(
                            DrillSpec.DEFAULT,
                            placing.patientFromProbe().inverse().times(placing.patientFromDrill()))
                    >= 0.002);
        }
        assertEquals(0.005, offsets.getMax(), 0.0003);
        assertEquals(5, tilts.getMax(), 0.1);
    }

    @Test
    void theArmReachesEveryScrewThatASurgeonWouldPlan() {
        Scene block = Block.scene(0.01);
        for (int convergence = -45; convergence <= 45; convergence += 15) {
            for (int rise = -45; rise <= 45; rise += 15) {
                Vec3 along =
                        new DrillState(Vec3.ZERO, Math.toRadians(rise), Math.toRadians(90 - convergence)).direction();
                var screw = new ScrewAxis(Vec3.ZERO, along.times(0.055));
                var room = new Room(new Scene(block.ct(), block.labels(), screw, block.plannedPatientFromProbe(), 0));
                var trackerFromPatient = room.trackerFromPatient(0);
                for (double height : new double[] {0.04, 0.15}) {
                    Pose<Frame.Tracker, Frame.Drill> start = trackerFromPatient.times(
                            new Pose<>(screw.patientFromScrew().rotation(), screw.pointAt(-height)));

                    var drill = HeldTool.drill(
                            room, start, trackerFromPatient.apply(screw.tip()), BenchSettings.defaults(), OfTool.NONE);

                    assertEquals(0, drill.trackerFromTool().origin().distanceTo(start.origin()), 1e-6);
                }
            }
        }
    }

    @Test
    void refusesAProbeInTheDrillsWay() {
        var error =
                assertThrows(BadInputException.class, () -> Placing.draw(Block.scene(-0.03), new SplittableRandom(1)));

        assertTrue(error.getMessage().contains("in the drill's way"), error.getMessage());
    }

    @Test
    void theDevicesKeepTheirRatesNoiseAndLatency() {
        var heights = new DoubleSummaryStatistics();
        var bench = new Bench(Block.scene(0.01), BenchSettings.defaults(), 1, (nanos, drill, probe) -> {
            heights.accept(drill.origin().y());
        });
        var tap = new Tap();

        for (int ms = 1; ms <= 10_000; ms++) {
            tap.nowNanos = START_NANOS + ms * 1_000_000L;
            bench.tick(tap.nowNanos, tap);
        }

        assertEquals(2 * 2000, tap.datagrams);
        assertEquals(100, tap.exposures);
        assertEquals(600, tap.markers.size(), 2);
        assertEquals(0.002, heights.getMax() - heights.getMin(), 0.0003, "the patient breathes under the still drill");
        Vec3 mean = tap.markers.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / tap.markers.size());
        double variance = tap.markers.stream()
                .mapToDouble(marker -> Math.pow(marker.distanceTo(mean), 2))
                .average()
                .orElseThrow();
        assertEquals(0.0001, Math.sqrt(variance), 0.00001);
    }

    private static final class Tap implements Ports {
        final List<Vec3> markers = new ArrayList<>();
        long nowNanos;
        int datagrams;
        int exposures;

        @Override
        public void monitoring(Tool arm, ByteBuffer datagram) {
            datagrams++;
        }

        @Override
        public void reading(IgtlMessage message) {
            if (message.deviceName().equals(Tool.DRILL.markerName())) {
                assertEquals(20_000_000, nowNanos - message.timestampNanos());
                markers.add(((IgtlMessage.Transform) message).matrix().translation());
            }
        }

        @Override
        public void exposure(Exposure exposure) {
            exposures++;
        }
    }
}
