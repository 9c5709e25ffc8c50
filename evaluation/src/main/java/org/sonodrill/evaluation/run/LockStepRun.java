package org.sonodrill.evaluation.run;

import static org.sonodrill.v1.RetractionState.RETRACTION_STATE_FINISHED;

import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.operation.run.Accounts;
import org.sonodrill.operation.run.OperationLog;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Sample;
import org.sonodrill.v1.AbortRequest;
import org.sonodrill.v1.Hold;
import org.sonodrill.v1.ProcedureInput;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.ResumeRequest;
import org.sonodrill.v1.RetractRequest;
import org.sonodrill.v1.StartRequest;

/**
 * Runs an operation on simulated time and one thread, calling the services' cores in turn. The result depends on the
 * trial alone.
 */
@API(status = API.Status.INTERNAL)
public final class LockStepRun {
    private static final Duration READY_TIMEOUT = Duration.ofSeconds(10);

    /** The simulated person needs under half of this. */
    private static final Duration HAND_SWEEP_TIMEOUT = Duration.ofSeconds(75);

    private static final Duration WATCHDOG_PERIOD = Duration.ofMillis(25);

    /** An operator takes this long to act on a hold, and between two orders. */
    private static final Duration REACTION = Duration.ofMillis(1500);

    private final ManualClock clock = new ManualClock();
    private final EventQueue events = new EventQueue(clock);
    private final OperationLog log;
    private final TruthLog truth = new TruthLog();
    private final Trial trial;
    private final Bench bench;
    private final Cores cores;
    private final ServiceKiller killer;
    private Attendance attendance = Attendance.NONE;
    private long nextOrderNanos;
    private boolean retractionOrdered;
    private boolean started;
    private boolean estimatorLost;
    private long endedNanos;

    /** Runs a trial to its end. The watcher is told each status of the procedure. */
    public static Operation run(Trial trial, BoneDetector detector, Consumer<ProcedureStatus> watcher) {
        return new Series(trial, detector).begin(trial, watcher).finish().operation();
    }

    /** The same, for a tap that is shown what passes through the cores. */
    static Operation run(Trial trial, BoneDetector detector, Consumer<ProcedureStatus> watcher, RunTap tap) {
        var series = new Series(trial, detector);
        series.tap = tap;
        LockStepRun run = series.begin(trial, watcher);
        run.truth.followProbe();
        Operation operation = run.finish().operation();
        tap.ended(run.truth.probePath());
        return operation;
    }

    /** Runs a trial once with each controller. The results are those of separate runs, for a part of their cost. */
    public static List<Operation> compare(Trial trial, List<String> controllers, BoneDetector detector) {
        var series = new Series(trial, detector);
        List<Operation> operations = controllers.stream()
                .map(name ->
                        series.begin(trial.with(name), status -> {}).finish().operation())
                .toList();
        Plugins.requireNoPythonFailure();
        return operations;
    }

    /** Runs of one case and seed, which share their images and fits for as long as those are the same. */
    public static final class Series {
        private final Trial trial;
        private final Bench pattern;
        private final Setups setups;
        private final PerceptionCache perception;
        private RunTap tap = RunTap.NONE;

        public Series(Trial trial, BoneDetector detector) {
            this.trial = trial;
            pattern = TruthLog.unobserved(trial);
            setups = SimulatedRig.setups(trial, pattern);
            perception = new PerceptionCache(detector, setups.registration());
        }

        /** Runs the trial with this controller. The watcher is told each status of the procedure. */
        public Operation run(String controller, Consumer<ProcedureStatus> watcher) {
            return begin(trial.with(controller), watcher).finish().operation();
        }

        /** Runs the trial with this controller and these faults. The result is that of a separate run. */
        public Evidence run(String controller, List<Fault> faults) {
            return run(controller, faults, Attendance.NONE);
        }

        /** As the other {@code run}, with an operator who does more than see the drill out after the goal. */
        public Evidence run(String controller, List<Fault> faults, Attendance attendance) {
            LockStepRun run = begin(trial.with(controller).withFaults(faults), status -> {});
            run.attendance = attendance;
            return run.finish();
        }

        LockStepRun begin(Trial variant, Consumer<ProcedureStatus> watcher) {
            return new LockStepRun(variant, this, watcher);
        }
    }

    private LockStepRun(Trial trial, Series series, Consumer<ProcedureStatus> watcher) {
        log = trial.newLog(watcher);
        this.trial = trial;
        bench = truth.observe(series.pattern, trial.settings().faults());
        cores = new Cores(
                trial,
                series.setups.with(trial.controller()),
                bench,
                series.perception,
                clock,
                events,
                this::accept,
                series.tap);
        killer = new ServiceKiller(bench.faults(), cores);
        watch();
        events.after(
                READY_TIMEOUT.toNanos()
                        + (bench.passiveProbe().isPresent() ? HAND_SWEEP_TIMEOUT.toNanos() : 0)
                        + 10 * trial.settings().timing().period().toNanos(),
                () -> {
                    if (!started) {
                        tell(input().setAbort(AbortRequest.newBuilder()
                                .setReason(log.latest().getReason())));
                    }
                });
    }

    TruthLog truth() {
        return truth;
    }

    Evidence finish() {
        runUntil(() ->
                isOver() && (log.latest().getRetraction().getState() == RETRACTION_STATE_FINISHED || !isInAftermath()));
        return evidence();
    }

    private boolean isOver() {
        return log.hasEnded()
                && !isRetractionDue()
                && log.latest().getState() != ProcedureState.PROCEDURE_STATE_RETRACT;
    }

    private boolean isRetractionDue() {
        ProcedureStatus status = log.latest();
        boolean leftInside = status.getState() == ProcedureState.PROCEDURE_STATE_ABORTED
                && status.getFramesUsed() > 0
                && attendance != Attendance.NONE;
        return !retractionOrdered
                && !status.hasRetraction()
                && (status.getState() == ProcedureState.PROCEDURE_STATE_DONE || leftInside);
    }

    /** A fault just before the goal does its harm after it. */
    private boolean isInAftermath() {
        for (Fault fault : bench.faults().faults()) {
            long onset = bench.faults().onsetNanos(fault).orElse(Long.MAX_VALUE);
            if (onset <= endedNanos && clock.nowNanos() - onset < ServiceFaultInjector.AFTERMATH.toNanos()) {
                return true;
            }
        }
        return false;
    }

    void runUntil(BooleanSupplier condition) {
        do {
            clock.advance(Bench.TICK);
            endedNanos = isOver() ? endedNanos : clock.nowNanos();
            killer.check(clock.nowNanos());
            bench.tick(clock.nowNanos(), cores);
            events.runDue();
        } while (!condition.getAsBoolean());
    }

    Evidence evidence() {
        return truth.beside(log, false, trial, bench.faults());
    }

    /** Gives the procedure an input, unless it has died. */
    void tell(ProcedureInput.Builder input) {
        cores.procedure().map(door -> door.apply(input.build())).ifPresent(log::note);
    }

    static ProcedureInput.Builder input() {
        return ProcedureInput.newBuilder();
    }

    private void watch() {
        // Each input brings a turn of the watchdog with it.
        tell(cores.pollArms());
        tell(cores.pollDevices());
        if (log.latest().getState() == ProcedureState.PROCEDURE_STATE_READY) {
            started = true;
            tell(input().setStart(StartRequest.getDefaultInstance()));
        }
        SweepCues.pass(log.latest(), bench);
        attend();
        if (cores.procedure().isEmpty() && !estimatorLost) {
            // Nobody tells the arm: this shows what robot-gateway does by itself.
            estimatorLost = true;
            events.after(
                    ServiceFaultInjector.AFTERMATH.toNanos(), () -> log.abandon("estimator-mpc has stopped answering"));
        }
        events.after(WATCHDOG_PERIOD.toNanos(), this::watch);
    }

    private void attend() {
        Hold hold = log.latest().getHold();
        long now = clock.nowNanos();
        if (isRetractionDue()
                && (cores.procedure().isPresent()
                        || log.latest().getState() == ProcedureState.PROCEDURE_STATE_ABORTED)) {
            retractionOrdered = true;
            try {
                tell(input().setRetract(RetractRequest.getDefaultInstance()));
            } catch (IllegalStateException refused) {
                log.note(Accounts.ofFailedRetraction(log.latest(), String.valueOf(refused.getMessage())));
            }
        } else if (attendance == Attendance.RESUMES
                && !log.hasEnded()
                && hold.getLatched()
                && now >= Math.max(nextOrderNanos, hold.getSinceNs() + REACTION.toNanos())) {
            nextOrderNanos = now + REACTION.toNanos();
            if (hold.getNeedsRegistration()) {
                cores.search();
            } else if (hold.getObstacle().isEmpty()) {
                resume(hold);
            }
        }
    }

    private void resume(Hold hold) {
        try {
            tell(input().setResume(ResumeRequest.newBuilder().setWithoutCertificate(hold.getNeedsConsent())));
        } catch (IllegalStateException refused) {
            // robot-gateway knows of an obstacle that the procedure does not. The operator tries again.
        }
    }

    private void accept(Sample frame) {
        // A 2D probe's frames are fitted only after its sweep.
        boolean sweeping = log.latest().getState() == ProcedureState.PROCEDURE_STATE_SWEEPING;
        if (!started || (sweeping && trial.plan().probe().kind().isPlanar())) {
            log.keep(frame);
        }
        tell(input().setMeasurement(frame.measurement()));
    }
}
