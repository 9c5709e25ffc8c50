package org.sonodrill.evaluation.run;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.DetectorUnavailableException;
import org.sonodrill.segmentation.Slices;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.simulator.fault.FaultSchedule;

/** The faults that befall live services in this process. They lie in what the services are handed at their start. */
final class ServiceFaultInjector {
    /** Longer than any frame may take. */
    static final Duration SLOW_TRITON = Duration.ofMillis(600);

    /** How long the arm is watched after a fault, even if the operation ends sooner: more than a breath. */
    static final Duration AFTERMATH = Duration.ofSeconds(6);

    private static final Duration POLL = Duration.ofMillis(25);

    private final LiveClock clock;
    private volatile FaultSchedule faults = new FaultSchedule(List.of());

    ServiceFaultInjector(LiveClock clock) {
        this.clock = clock;
    }

    void follow(FaultSchedule schedule) {
        faults = schedule;
    }

    /** Lets the bench run on after the death of estimator-mpc, which ends the operation at once. */
    void playOut(Runnable check) throws InterruptedException {
        for (Fault fault : faults.faults()) {
            long onset = faults.onsetNanos(fault).orElse(Long.MAX_VALUE);
            while (fault.kind() == FaultKind.ESTIMATOR_MPC_DEAD
                    && clock.nowNanos() >= onset
                    && clock.nowNanos() - onset < AFTERMATH.toNanos()) {
                check.run();
                clock.sleepUntil(clock.nowNanos() + POLL.toNanos());
            }
        }
    }

    Clock solverClock() {
        return new StarvedSolver(clock, () -> has(FaultKind.SOLVER_FAILURE));
    }

    /** Returns the detector as it would behave on a server that can be slow or dead. */
    BoneDetector onServer(BoneDetector detector) {
        return new BoneDetector() {
            @Override
            public void detect(Slices slices, float[] probabilities) {
                detector.detect(slices, probabilities);
            }

            @Override
            public void detectWithin(Slices slices, float[] probabilities, Duration realTimeLeft) {
                if (has(FaultKind.TRITON_DEAD)) {
                    throw unavailable("cannot be reached");
                }
                if (has(FaultKind.TRITON_SLOW)) {
                    LockSupport.parkNanos(Math.min(realTimeLeft.toNanos(), SLOW_TRITON.toNanos()));
                    throw unavailable("did not answer in time");
                }
                detector.detectWithin(slices, probabilities, realTimeLeft);
            }

            @Override
            public String description() {
                return detector.description();
            }
        };
    }

    private static DetectorUnavailableException unavailable(String how) {
        return new DetectorUnavailableException("the inference server " + how, new IOException("injected fault"));
    }

    private boolean has(FaultKind kind) {
        return faults.isPresent(kind, clock.nowNanos());
    }
}
