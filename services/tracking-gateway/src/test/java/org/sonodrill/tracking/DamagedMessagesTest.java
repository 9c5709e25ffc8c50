package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.tracking.Bench.DRILL;
import static org.sonodrill.tracking.Bench.MS;
import static org.sonodrill.tracking.Bench.PROBE;

import com.sun.management.ThreadMXBean;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.messages.Stamps;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlReader;
import org.sonodrill.openigtlink.IgtlWriter;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.UltrasoundVolume;

/** What a faulty sender would send: nonsense under a right checksum, in the header's times and names too. */
class DamagedMessagesTest {
    private static final int HEADER_BYTES = 58;

    private final ManualClock clock = new ManualClock();
    private final List<TrackedVolume> volumes = new ArrayList<>();
    private final TrackingCore core = new TrackingCore(clock, this::check, wrench -> {});

    @Test
    void nothingCrashesOrAllocatesMuchAndWhatComesOutIsWellFormedAndFresh() throws IOException {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        var random = new Random(1);
        for (int tick = 0; tick < 4000; tick++) {
            if (tick % 200 == 0) {
                core.prepare(Bench.SETUP);
            }
            clock.advance(Duration.ofMillis(20));
            for (IgtlMessage message : messages(tick)) {
                var out = new ByteArrayOutputStream();
                new IgtlWriter(out).write(message);
                byte[] bytes = random.nextInt(5) == 0 ? damaged(out.toByteArray(), random) : out.toByteArray();
                long before = threads.getCurrentThreadAllocatedBytes();
                try {
                    new IgtlReader(new ByteArrayInputStream(bytes)).read().ifPresent(core::accept);
                } catch (ProtocolException | EOFException refused) {
                    continue;
                }
                assertTrue(tick < 10 || threads.getCurrentThreadAllocatedBytes() - before < 4 << 20, "tick " + tick);
            }
            core.status();
        }
        assertTrue(volumes.size() > 500 && core.dropped().size() > 3, volumes.size() + " " + core.dropped());
    }

    private List<IgtlMessage> messages(int tick) {
        long nanos = clock.nowNanos() - 10 * MS;
        return List.of(
                Bench.image(
                        nanos,
                        new Index(2, 2, 2),
                        ByteBuffer.allocate(8).putLong(nanos).array()),
                IgtlMessage.Transform.of(PROBE, nanos, Bench.marker(PROBE, tick)),
                IgtlMessage.Position.of(DRILL, nanos, Bench.marker(DRILL, tick)),
                IgtlMessage.Sensor.ofNewtons("DrillForce", nanos, Vec3.X),
                IgtlMessage.Sensor.ofNewtonMetres("DrillTorque", nanos, Vec3.Y));
    }

    private static byte[] damaged(byte[] bytes, Random random) {
        for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
            bytes[random.nextInt(bytes.length)] = (byte) (random.nextBoolean() ? 0xff : random.nextInt());
        }
        long crc = 0;
        for (int n = HEADER_BYTES; n < bytes.length; n++) {
            crc ^= (long) bytes[n] << 56;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc << 1) ^ (crc < 0 ? 0x42F0E1EBA9EA3693L : 0);
            }
        }
        ByteBuffer.wrap(bytes).putLong(HEADER_BYTES - Long.BYTES, crc);
        return bytes;
    }

    private void check(TrackedVolume tracked) {
        UltrasoundVolume volume = tracked.getVolume();
        assertEquals(Stamps.Freshness.FRESH, Stamps.freshness(tracked.getStamp(), clock.nowNanos()));
        assertEquals(
                volume.getWidth() * volume.getElevation() * volume.getDepth(),
                volume.getVoxels().size());
        assertTrue(Messages.vec(volume.getOriginM()).isFinite());
        assertTrue(
                Messages.pose(tracked.getTools().getTrackerFromDrill()).origin().isFinite());
        volumes.add(tracked);
    }
}
