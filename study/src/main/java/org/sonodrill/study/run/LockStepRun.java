package org.sonodrill.study.run;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.estimator.Procedure;
import org.sonodrill.fri.Dialect;
import org.sonodrill.messages.Stamps;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.robot.RobotCore;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.simulator.bench.Ports;
import org.sonodrill.simulator.bench.Tool;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Sample;
import org.sonodrill.tracking.TrackingCore;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TrackedVolume;

/**
 * Runs an operation on simulated time and one thread, calling the services' cores in turn. The result depends on the
 * trial alone. Each stage is made to take about as long as it does live, so that the controller meets the same delay.
 */
public final class LockStepRun {
    private static final Duration SEGMENTATION_DELAY = Duration.ofMillis(25);
    private static final Duration REGISTRATION_DELAY = Duration.ofMillis(8);
    private static final Duration ESTIMATOR_DELAY = Duration.ofMillis(2);

    /** Each delay varies by up to this share. */
    private static final double JITTER = 0.25;

    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Duration WATCHDOG_PERIOD = Duration.ofMillis(25);

    private final ManualClock clock = new ManualClock();
    private final Agenda agenda = new Agenda(clock);
    private final SplittableRandom jitter;
    private final Journal journal;
    private final Bench bench;
    private final TrackingCore tracking;
    private final Sight sight;
    private final Procedure procedure;
    private final RobotCore robot;
    private final Duration scannerDelay;
    private boolean started;

    /** Runs a trial to its end. The watcher is told each status of the procedure. */
    public static Operation run(Trial trial, BoneDetector detector, Consumer<ProcedureStatus> watcher) {
        return compare(trial, List.of(trial.controller()), detector, watcher).get(0);
    }

    /** Runs a trial once with each controller. The results are those of separate runs, for a part of their cost. */
    public static List<Operation> compare(Trial trial, List<String> controllers, BoneDetector detector) {
        return compare(trial, controllers, detector, status -> {});
    }

    private static List<Operation> compare(
            Trial trial, List<String> controllers, BoneDetector detector, Consumer<ProcedureStatus> watcher) {
        Bench pattern = trial.bench((nanos, drill, probe) -> {});
        Setups setups = Setups.of(trial, pattern.drillMounting(), pattern.probeMounting());
        var sight = new Sight(detector, setups.registration());
        return controllers.stream()
                .map(name -> new LockStepRun(trial.with(name), pattern, setups.with(name), sight, watcher).run())
                .toList();
    }

    private LockStepRun(Trial trial, Bench pattern, Setups setups, Sight sight, Consumer<ProcedureStatus> watcher) {
        jitter = new SplittableRandom(~trial.seed());
        scannerDelay = trial.settings()
                .timing()
                .latency()
                .minus(SEGMENTATION_DELAY)
                .minus(REGISTRATION_DELAY)
                .minus(ESTIMATOR_DELAY);
        journal = new Journal(trial, watcher);
        bench = pattern.afresh(journal);
        var arms = new RobotCore(trial.settings().dialect(), clock);
        arms.prepare(setups.robot());
        robot = arms;
        procedure = new Procedure(setups.procedure(), target -> Optional.of(arms.command(target)), clock);
        this.sight = sight;
        tracking = new TrackingCore(clock, this::segment, arms::feel);
        tracking.prepare(setups.tracking());
    }

    private Operation run() {
        var cables = new Cables();
        watch();
        agenda.after(PATIENCE.toNanos(), () -> {
            if (!started) {
                journal.note(procedure.abort(journal.latest().getReason()));
            }
        });
        do {
            clock.advance(Bench.TICK);
            bench.tick(clock.nowNanos(), cables);
            agenda.runDue();
        } while (!journal.hasEnded());
        return journal.operation(false);
    }

    private void watch() {
        procedure.observe(robot.status());
        journal.note(procedure.tick());
        if (journal.latest().getState() == ProcedureState.PROCEDURE_STATE_READY) {
            started = true;
            journal.note(procedure.start());
        }
        agenda.after(WATCHDOG_PERIOD.toNanos(), this::watch);
    }

    private void segment(TrackedVolume volume) {
        FrameStamp received = leaving("tracking-gateway", volume.getStamp());
        later(SEGMENTATION_DELAY, () -> {
            BoneSurface surface = sight.segment(volume).toBuilder()
                    .setStamp(leaving("segmentation", received))
                    .build();
            later(REGISTRATION_DELAY, () -> register(volume, surface));
        });
    }

    private void register(TrackedVolume volume, BoneSurface surface) {
        Measurement measurement = sight.measure(surface).toBuilder()
                .setStamp(leaving("registration", surface.getStamp()))
                .build();
        if (!started) {
            journal.keep(new Sample(volume, surface, measurement));
        }
        later(ESTIMATOR_DELAY, () -> journal.note(procedure.accept(measurement)));
    }

    private FrameStamp leaving(String stage, FrameStamp stamp) {
        return Stamps.leaving(stage, stamp, clock.nowNanos());
    }

    private void later(Duration delay, Runnable action) {
        agenda.after(Math.round((double) delay.toNanos() * jitter.nextDouble(1 - JITTER, 1 + JITTER)), action);
    }

    private final class Cables implements Ports {
        private final ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);

        @Override
        public void monitoring(Tool arm, ByteBuffer datagram) {
            if (robot.answer(arm == Tool.DRILL ? Arm.ARM_DRILL : Arm.ARM_PROBE, datagram, reply)) {
                bench.command(arm, reply, clock.nowNanos());
            }
        }

        @Override
        public void reading(IgtlMessage message) {
            tracking.accept(message);
        }

        @Override
        public void exposure(Exposure exposure) {
            later(scannerDelay, () -> tracking.accept(sight.render(exposure)));
        }
    }
}
