package org.sonodrill.tracking;

import static org.sonodrill.tracking.Bench.DRILL;
import static org.sonodrill.tracking.Bench.MS;
import static org.sonodrill.tracking.Bench.PROBE;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;

/** A scanner, a tracker and a force sensor around a core, with a switch for each way in which they can fail. */
final class Room {
    private record Sent(long dueMillis, IgtlMessage message) {}

    final ManualClock clock = new ManualClock();
    final long startNanos = clock.nowNanos();
    final List<TrackedVolume> volumes = new ArrayList<>();
    final TrackingCore core = new TrackingCore(clock, volumes::add, wrench -> {});

    /** When each kind of fault was first named. */
    final Map<DeviceFaultKind, Long> named = new EnumMap<>(DeviceFaultKind.class);

    int periodMillis = 100;
    int latencyMillis = 40;
    int jitterMillis = 20;
    double lossChance;
    double repeatChance;
    boolean drillHidden;
    boolean poseFrozen;
    boolean stampsFrozen;
    boolean scannerOff;
    boolean forceOff;
    int loopedVolumes;
    long scannerOffsetMillis;
    long trackerOffsetMillis;
    Map<String, String> fields = Map.of();

    private final SplittableRandom random;
    private final Deque<Sent> images = new ArrayDeque<>();
    private final Deque<Sent> poses = new ArrayDeque<>();
    private long millis;
    private long drillMillis;
    private long volumeMillis;

    Room(TrackingSetup setup, long seed) {
        random = new SplittableRandom(seed);
        core.prepare(setup);
    }

    /** Runs until the devices' habits are known, and forgets what came out. */
    void settle() {
        run(12 * periodMillis);
        volumes.clear();
        named.clear();
    }

    void mend() {
        drillHidden = poseFrozen = stampsFrozen = scannerOff = false;
        loopedVolumes = 0;
        scannerOffsetMillis = trackerOffsetMillis = 0;
        fields = Map.of();
    }

    void run(int forMillis) {
        for (int n = 0; n < forMillis; n++) {
            millis++;
            clock.advance(Duration.ofMillis(1));
            if (millis * 60 % 1000 < 60) {
                track();
            }
            if (millis % periodMillis == 0 && !scannerOff && random.nextDouble() >= lossChance) {
                scan();
            }
            deliver(poses);
            deliver(images);
            if (millis % 10 == 0) {
                feel();
                core.faults().getFaultsList().forEach(fault -> named.putIfAbsent(fault.getKind(), fault.getSinceNs()));
            }
        }
    }

    private void track() {
        if (!poseFrozen && random.nextDouble() >= repeatChance) {
            drillMillis = millis;
        }
        see(PROBE, millis, millis);
        if (!drillHidden) {
            see(DRILL, poseFrozen && stampsFrozen ? drillMillis : millis, drillMillis);
        }
    }

    private void see(String name, long stampMillis, long poseMillis) {
        long stamp = startNanos + (stampMillis + trackerOffsetMillis) * MS;
        poses.add(new Sent(millis + 15, IgtlMessage.Transform.of(name, stamp, Bench.marker(name, poseMillis))));
    }

    private void scan() {
        if (loopedVolumes == 0) {
            volumeMillis = millis;
        }
        long shown = volumeMillis - (loopedVolumes == 0 ? 0 : millis / periodMillis % loopedVolumes * periodMillis);
        long stamp = startNanos + ((loopedVolumes > 0 && stampsFrozen ? shown : millis) + scannerOffsetMillis) * MS;
        Image plain = Bench.image(
                stamp, new Index(2, 2, 2), ByteBuffer.allocate(8).putLong(shown).array());
        var image = new Image(
                new Envelope(2, Bench.IMAGE, stamp, 0, fields),
                plain.geometry(),
                plain.scalar(),
                1,
                plain.byteOrder(),
                plain.partStart(),
                plain.partSize(),
                plain.voxels());
        images.add(new Sent(millis + latencyMillis + random.nextInt(jitterMillis + 1), image));
    }

    private void feel() {
        if (!forceOff) {
            core.accept(IgtlMessage.Sensor.ofNewtons("DrillForce", clock.nowNanos(), Vec3.X));
            core.accept(IgtlMessage.Sensor.ofNewtonMetres("DrillTorque", clock.nowNanos(), Vec3.Y));
        }
    }

    private void deliver(Deque<Sent> cable) {
        while (!cable.isEmpty() && cable.element().dueMillis <= millis) {
            core.accept(cable.remove().message);
        }
    }
}
