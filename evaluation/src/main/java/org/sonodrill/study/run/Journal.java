package org.sonodrill.study.run;

import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.bench.GroundTruth;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.report.Sample;
import org.sonodrill.v1.ProcedureStatus;

/** Keeps what the procedure said beside what really happened. This is the only place where the two meet. */
final class Journal implements GroundTruth {
    private final Trial trial;
    private final Consumer<ProcedureStatus> watcher;
    private final long startedMonotonicNanos = System.nanoTime();
    private final List<TruePose> truth = new ArrayList<>();
    private final List<Pose<Frame.Tracker, Frame.Drill>> inRoom = new ArrayList<>();
    private final List<ProcedureStatus> steps = new ArrayList<>();
    private ProcedureStatus latest = ProcedureStatus.getDefaultInstance();
    private @Nullable Sample sample;

    Journal(Trial trial, Consumer<ProcedureStatus> watcher) {
        this.trial = trial;
        this.watcher = watcher;
    }

    @Override
    public synchronized void at(
            long nanos,
            Pose<Frame.Patient, Frame.Drill> patientFromDrill,
            Pose<Frame.Patient, Frame.Probe> patientFromProbe) {
        truth.add(new TruePose(nanos, patientFromDrill));
    }

    @Override
    public synchronized void inRoom(Pose<Frame.Tracker, Frame.Drill> trackerFromDrill) {
        inRoom.add(trackerFromDrill);
    }

    /** Ends an operation whose procedure can no longer say so. */
    void abandon(String reason) {
        note(latest().toBuilder()
                .clearStep()
                .setState(PROCEDURE_STATE_ABORTED)
                .setReason(reason)
                .build());
    }

    /** Takes a status. The first one that ends the operation is the last to count. */
    void note(ProcedureStatus status) {
        synchronized (this) {
            if (hasEnded()) {
                return;
            }
            latest = status;
            if (status.hasStep()) {
                steps.add(status);
            }
        }
        watcher.accept(status);
    }

    synchronized void keep(Sample frame) {
        sample = frame;
    }

    synchronized ProcedureStatus latest() {
        return latest;
    }

    synchronized boolean hasEnded() {
        return latest.getState() == PROCEDURE_STATE_DONE || latest.getState() == PROCEDURE_STATE_ABORTED;
    }

    synchronized Evidence evidence(boolean live, FaultSchedule faults) {
        return new Evidence(operation(live), inRoom, faults, latest);
    }

    synchronized Operation operation(boolean live) {
        long simulatedNanos = truth.isEmpty()
                ? 0
                : truth.get(truth.size() - 1).timeNanos() - truth.get(0).timeNanos();
        return new Operation(
                trial.plan(),
                trial.controller(),
                trial.seed(),
                live,
                trial.description(),
                outcome(),
                latest.getReason(),
                List.copyOf(truth),
                List.copyOf(steps),
                latest.getFramesUsed(),
                latest.getFramesMissed(),
                sample,
                (double) simulatedNanos / 1e9,
                (double) (System.nanoTime() - startedMonotonicNanos) / 1e9);
    }

    private Outcome outcome() {
        if (latest.getState() == PROCEDURE_STATE_DONE) {
            return Outcome.COMPLETED;
        }
        return latest.getRefused() ? Outcome.REFUSED : Outcome.ABORTED;
    }
}
