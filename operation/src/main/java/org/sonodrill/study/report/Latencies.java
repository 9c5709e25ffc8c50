package org.sonodrill.study.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.StageExit;

/** How long the frames that reached the robot spent in each stage. */
final class Latencies {
    private static final List<String> STAGES =
            List.of("tracking-gateway", "segmentation", "registration", "estimator-mpc", "robot-gateway");
    private static final double USUAL_DEADLINE_MS =
            (double) FrameTiming.DEFAULT.frameBudget().toMillis();

    /** One part of the chain, with a duration for each frame. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared, and never written.
    record Span(String name, double[] ms) {
        /** Returns the nearest-rank percentile, so always a duration that occurred; NaN if there was no frame. */
        double percentileMs(int percent) {
            double[] sorted = ms.clone();
            Arrays.sort(sorted);
            return sorted.length == 0 ? Double.NaN : sorted[(percent * sorted.length + 99) / 100 - 1];
        }
    }

    private final List<FrameStamp> frames;

    Latencies(List<ProcedureStatus> steps) {
        frames = steps.stream()
                .map(ProcedureStatus::getStamp)
                .filter(stamp -> stamp.getExitsList().stream()
                        .map(StageExit::getStage)
                        .toList()
                        .containsAll(STAGES))
                .toList();
    }

    boolean isEmpty() {
        return frames.isEmpty();
    }

    /** Returns the transfer from the scanner and then each service, which includes the hop that leads to it. */
    List<Span> stages() {
        List<Span> spans = new ArrayList<>();
        spans.add(span("from the scanner", FrameStamp::getAcquiredNs, FrameStamp::getReceivedNs));
        ToLongFunction<FrameStamp> start = FrameStamp::getReceivedNs;
        for (String stage : STAGES) {
            spans.add(span(stage, start, exit(stage)));
            start = exit(stage);
        }
        return spans;
    }

    Span receivedToAccepted() {
        return span("latency", FrameStamp::getReceivedNs, exit("robot-gateway"));
    }

    /** Returns the age at which each frame moved the robot, which is what the deadline bounds. */
    Span acquiredToAccepted() {
        return span("whole chain", FrameStamp::getAcquiredNs, exit("robot-gateway"));
    }

    double[] acquiredSeconds() {
        return frames.stream()
                .mapToDouble(stamp -> (stamp.getAcquiredNs() - frames.get(0).getAcquiredNs()) / 1e9)
                .toArray();
    }

    double deadlineMs() {
        FrameStamp first = frames.get(0);
        return first.getDeadlineNs() == 0 ? USUAL_DEADLINE_MS : (first.getDeadlineNs() - first.getAcquiredNs()) / 1e6;
    }

    private Span span(String name, ToLongFunction<FrameStamp> from, ToLongFunction<FrameStamp> to) {
        return new Span(
                name,
                frames.stream()
                        .mapToDouble(stamp -> (to.applyAsLong(stamp) - from.applyAsLong(stamp)) / 1e6)
                        .toArray());
    }

    private static ToLongFunction<FrameStamp> exit(String stage) {
        return stamp -> stamp.getExitsList().stream()
                .filter(exit -> exit.getStage().equals(stage))
                .findFirst()
                .orElseThrow()
                .getAtNs();
    }
}
