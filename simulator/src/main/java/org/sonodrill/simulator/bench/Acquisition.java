package org.sonodrill.simulator.bench;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.simulator.ultrasound.View;

/** When the scanner takes its volumes, how it stamps them, and when they leave it. */
final class Acquisition {
    /** From one volume to the next: a probe that has gone further is moving, beyond any doubt. */
    private static final double MOVING_METRES = 0.0015;

    private static final double MOVING_RADIANS = Math.toRadians(1.2);

    private record Pending(long dueTick, Exposure exposure) {}

    private final TablePatient patient;
    private final Sensors sensors;
    private final FaultSchedule faults;
    private final SplittableRandom frameSeeds;
    private final long periodTicks;
    private final long lateTicks;
    private final long lateNanos;
    private final Queue<Pending> takenEarly = new ArrayDeque<>();
    private @Nullable Exposure last;
    private Pose<Tracker, Probe> lastTakenFrom;

    /** @param lateTicks how long after the time of its stamp a volume is truly taken; negative if before */
    Acquisition(
            TablePatient patient,
            Sensors sensors,
            FaultSchedule faults,
            SplittableRandom frameSeeds,
            Timing timing,
            long lateTicks,
            Pose<Tracker, Probe> trackerFromProbe) {
        this.patient = patient;
        this.sensors = sensors;
        this.faults = faults;
        this.frameSeeds = frameSeeds;
        this.lateTicks = lateTicks;
        periodTicks = timing.period().toMillis();
        lateNanos = lateTicks * Bench.TICK.toNanos();
        lastTakenFrom = trackerFromProbe;
    }

    /** Takes a volume if one is due. None leaves before the time that is stamped on it. */
    void tick(long tick, Supplier<Exposure> exposure, Ports ports) {
        long stampedTick = tick - lateTicks;
        if (stampedTick > 0 && stampedTick % periodTicks == 0) {
            takenEarly.add(new Pending(stampedTick, exposure.get()));
        }
        if (!takenEarly.isEmpty() && takenEarly.element().dueTick <= tick) {
            ports.exposure(takenEarly.remove().exposure);
        }
    }

    Exposure ofPatient(View view, Pose<Tracker, Probe> trackerFromProbe, long nowNanos) {
        long frameSeed = frameSeeds.nextLong();
        Pose<Probe, Probe> moved = lastTakenFrom.inverse().times(trackerFromProbe);
        boolean moving =
                moved.origin().norm() > MOVING_METRES || moved.rotation().log().norm() > MOVING_RADIANS;
        lastTakenFrom = trackerFromProbe;
        last = last != null && faults.isPresent(FaultKind.IMAGE_FROZEN, nowNanos)
                ? last.repeatedAt(stamp(nowNanos))
                : new Exposure(patient.scanner(), view, stamp(nowNanos), Math.max(0, lateNanos), frameSeed, moving);
        return last;
    }

    Exposure ofAir(long nowNanos) {
        return of(() -> new byte[patient.scanner().grid().voxelCount()], nowNanos);
    }

    Exposure ofTank(Workshop workshop, long nowNanos) {
        return of(workshop.view(frameSeeds.nextLong()), nowNanos);
    }

    private Exposure of(Supplier<byte[]> voxels, long nowNanos) {
        return new Exposure(patient.scanner().grid(), voxels, stamp(nowNanos), Math.max(0, lateNanos));
    }

    private long stamp(long nowNanos) {
        return sensors.timestamp(nowNanos) - lateNanos;
    }
}
