package org.sonodrill.simulator.bench;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.simulator.patient.Load;

/** What the scheduled faults do to the patient, the tools and the drill's arm. */
final class PhysicalFaults {
    private static final double JUMP_METRES = 0.005;
    private static final double SPIKE_NEWTONS = 80;
    private static final double JITTER_LOST_SHARE = 0.1;
    private static final Duration JITTER = Duration.ofMillis(20);

    /** Further than the gel reaches. */
    private static final double LIFT_OFF_METRES = 0.020;

    private final FaultSchedule schedule;
    private final long linkSeed;
    private final Vec3 jumpInTracker;
    private double linkLostShare;

    PhysicalFaults(List<Fault> faults, FaultSchedule schedule, SplittableRandom random) {
        this.schedule = schedule;
        linkSeed = random.nextLong();
        // Two runs that differ only in the time of their jump also differ in its direction.
        long jumpSeed = random.nextLong()
                + faults.stream()
                        .filter(fault -> fault.kind() == FaultKind.PATIENT_JUMP)
                        .mapToLong(fault -> Math.round(1000 * fault.atSeconds()))
                        .findFirst()
                        .orElse(0);
        jumpInTracker = Draws.gaussian(new SplittableRandom(jumpSeed), 1).unit().times(JUMP_METRES);
    }

    Pose<Tracker, Patient> afterJumps(Pose<Tracker, Patient> lying, long nowNanos) {
        double jumps = schedule.strength(FaultKind.PATIENT_JUMP, nowNanos);
        return jumps == 0 ? lying : new Pose<>(lying.rotation(), lying.origin().plus(jumpInTracker.times(jumps)));
    }

    Load withSpike(Load onDrill, long nowNanos) {
        double spike = schedule.strength(FaultKind.FORCE_SPIKE, nowNanos);
        return spike > 0 ? onDrill.plus(Vec3.X.times(-SPIKE_NEWTONS * spike), Vec3.ZERO) : onDrill;
    }

    void disturb(HeldTool<Drill> drill, HeldTool<Probe> probe, long nowNanos) {
        probe.slipTo(Vec3.Z.times(-LIFT_OFF_METRES * schedule.strength(FaultKind.PROBE_LIFTOFF, nowNanos)));
        drill.arm().setSafetyStop(schedule.isPresent(FaultKind.SAFETY_STOP, nowNanos));
        boolean jitters = schedule.isPresent(FaultKind.FRI_JITTER, nowNanos);
        double lostShare = schedule.isPresent(FaultKind.FRI_LOSS, nowNanos) ? 1 : jitters ? JITTER_LOST_SHARE : 0;
        if (lostShare != linkLostShare) {
            linkLostShare = lostShare;
            drill.arm().disturbLink(lostShare, jitters ? JITTER : Duration.ZERO, linkSeed);
        }
    }
}
