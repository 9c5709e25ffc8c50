package org.sonodrill.evaluation.run;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DeviceNames;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.simulator.bench.OpticalTracker;
import org.sonodrill.simulator.live.PlusHabits;
import org.sonodrill.tracking.TrackingCore;
import org.sonodrill.v1.ClockSource;
import org.sonodrill.v1.ImageOrientation;
import org.sonodrill.v1.MarkerSample;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingSetup;

/** Two swaying markers and a scanner, sent through PlusServer's habits to tracking-gateway's core on a supplied clock. */
final class PlusBench {
    static final long MS = 1_000_000;
    static final Index SIZE = new Index(4, 3, 2);

    final ManualClock clock = new ManualClock();
    final List<TrackedVolume> volumes = new ArrayList<>();
    final List<MarkerSample> samples = new ArrayList<>();
    final TrackingCore core = new TrackingCore(clock, volumes::add, wrench -> {});
    PlusHabits plus;
    UnaryOperator<IgtlMessage> cable = UnaryOperator.identity();
    boolean connected = true;
    boolean drillHidden;
    double swayMetres = 0.01;

    private final SplittableRandom random = new SplittableRandom(1);
    private long ticks;

    PlusBench(PlusHabits plus, Consumer<TrackingSetup.Builder> change) {
        this.plus = plus;
        TrackingSetup.Builder setup = TrackingSetup.newBuilder()
                .setImageName(DeviceNames.IMAGE)
                .setProbeMarkerName(DeviceNames.PROBE_MARKER)
                .setDrillMarkerName(DeviceNames.DRILL_MARKER)
                .setReferenceMarkerName(PlusHabits.REFERENCE_NAME)
                .setMarkerFromProbe(Messages.message(Pose.identity()))
                .setMarkerFromDrill(Messages.message(Pose.identity()))
                .setFrameBudgetNs(200 * MS + plus.stampLag().abs().toNanos())
                .setScannerStampLagNs(plus.stampLag().toNanos())
                .setImageOrientation(ImageOrientation.IMAGE_ORIENTATION_MFA);
        setup.getTrackerTimingBuilder().setClock(ClockSource.CLOCK_SOURCE_FREE).setLeastLatencyNs(20 * MS);
        setup.getScannerTimingBuilder().setClock(ClockSource.CLOCK_SOURCE_TRACKER);
        change.accept(setup);
        core.watchMarkers(samples::add);
        core.prepare(setup.build());
    }

    /** Runs until the clock is known, and forgets what came out. */
    PlusBench settled() {
        run(3);
        volumes.clear();
        samples.clear();
        return this;
    }

    /** The tracker has 50 Hz and the scanner 10. Each volume's voxels tell its instant, and then count up. */
    void run(double seconds) {
        for (long n = 0; n < Math.round(100 * seconds); n++) {
            clock.advance(Duration.ofMillis(10));
            long now = clock.nowNanos();
            if (++ticks % 2 == 0) {
                see(DeviceNames.PROBE_MARKER, marker(0.1, now));
                if (!drillHidden) {
                    see(DeviceNames.DRILL_MARKER, marker(-0.1, now));
                }
            }
            if (ticks % 10 == 0) {
                plus.accept(IgtlMessage.Image.ofUnsignedBytes(
                        DeviceNames.IMAGE,
                        now,
                        Vec3.ofMillimetres(-1, -1, 20),
                        Vec3.ofMillimetres(0.3, 0, 0),
                        Vec3.ofMillimetres(0, 0.4, 0),
                        Vec3.ofMillimetres(0, 0, 0.5),
                        SIZE,
                        voxels(now)));
            }
            plus.deliver(now, this::send, this::send);
        }
    }

    static byte[] voxels(long nanos) {
        ByteBuffer voxels = ByteBuffer.allocate(24).putLong(nanos);
        while (voxels.hasRemaining()) {
            voxels.put((byte) voxels.position());
        }
        return voxels.array();
    }

    private void see(String name, Pose<Frame.Tracker, Frame.Marker> pose) {
        plus.accept(IgtlMessage.Transform.of(name, clock.nowNanos(), pose.times(OpticalTracker.noise(random))));
    }

    private void send(IgtlMessage message) {
        if (connected) {
            core.accept(cable.apply(message));
        }
    }

    /** At its quickest it moves five times its sway a second. */
    private Pose<Frame.Tracker, Frame.Marker> marker(double xMetres, long nanos) {
        double sway = swayMetres * Math.sin((double) (nanos % 1_000_000_000_000_000L) / 2e8);
        return new Pose<>(Rotation.exp(new Vec3(1, xMetres, 0)), new Vec3(0.12 + xMetres, sway - 0.25, -1.6));
    }

    static long instantOf(TrackedVolume volume) {
        return volume.getVolume().getVoxels().asReadOnlyByteBuffer().getLong();
    }

    /** Returns how far each volume's probe is from where it was, in the reference's frame. */
    DoubleSummaryStatistics probeErrorsMillimetres() {
        return volumes.stream()
                .mapToDouble(volume -> 1000
                        * plus.referenceFromScene()
                                .apply(marker(0.1, instantOf(volume)).origin())
                                .distanceTo(Messages.pose(volume.getTools().getTrackerFromProbe())
                                        .origin()))
                .summaryStatistics();
    }

    double worstStampMillis() {
        return volumes.stream()
                .mapToDouble(volume -> Math.abs((double) (volume.getStamp().getAcquiredNs() - instantOf(volume))) / 1e6)
                .max()
                .orElseThrow();
    }
}
