package org.sonodrill.benchmarks;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.evaluation.run.LiveRun;
import org.sonodrill.evaluation.run.SimulatedSite;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Services;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.StageExit;

/**
 * Runs live operations as the demo does, with a {@link FriTap} on the drill's arm. The arguments after the first are
 * their number and the clock's rate. All times are real ones.
 */
final class LiveBenchmark {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    /**
     * The figures of one operation.
     *
     * @param exitSeconds for each stage and control step, the time from the volume's arrival until it left that stage
     * @param allocatedBytes what the drill's reply thread had allocated, at each control step
     */
    record Run(
            String outcome,
            String reason,
            long framesUsed,
            long framesMissed,
            Map<String, List<Double>> exitSeconds,
            List<Double> replySeconds,
            List<Double> echoSeconds,
            List<Long> allocatedBytes) {}

    private LiveBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Case plan = GeneratedCases.demo();
        List<Run> runs = new ArrayList<>();
        try (BoneDetector detector = Detectors.standard()) {
            for (int seed = 1; seed <= Integer.parseInt(args[1]); seed++) {
                runs.add(run(Trials.of(plan, ControllerCatalog.DEFAULT, seed), detector, Double.parseDouble(args[2])));
            }
        }
        Figures.write(args[0], runs);
    }

    private static Run run(Trial trial, BoneDetector detector, double rate) throws IOException, InterruptedException {
        Addresses at = Addresses.anyFreePorts();
        // The services start first, and must know where the devices will be.
        try (var scanner = new ServerSocket(0, 1, LOOPBACK);
                var tracker = new ServerSocket(0, 1, LOOPBACK)) {
            at.set(Endpoint.SCANNER, new InetSocketAddress(LOOPBACK, scanner.getLocalPort()));
            at.set(Endpoint.TRACKER, new InetSocketAddress(LOOPBACK, tracker.getLocalPort()));
        }
        try (SimulatedSite site =
                SimulatedSite.own(new Services(at, trial.settings().dialect(), () -> detector, new LiveClock(rate)))) {
            site.site().start();
            var gateway =
                    new InetSocketAddress(LOOPBACK, at.of(Endpoint.DRILL_ARM).getPort());
            try (var tap = new FriTap(gateway, trial.settings().dialect())) {
                at.set(Endpoint.DRILL_ARM, tap.address());
                return watch(trial, site, rate, tap);
            }
        }
    }

    private static Run watch(Trial trial, SimulatedSite site, double rate, FriTap tap) throws InterruptedException {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long replier = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("fri-drill"))
                .findAny()
                .orElseThrow()
                .getId();
        List<Long> allocated = new CopyOnWriteArrayList<>();
        Operation operation = LiveRun.run(trial, site, new Supervision(status -> {
            if (status.hasStep()) {
                allocated.add(threads.getThreadAllocatedBytes(replier));
            }
        }));
        Map<String, List<Double>> exits = new LinkedHashMap<>();
        for (ProcedureStatus step : operation.steps()) {
            FrameStamp stamp = step.getStamp();
            for (StageExit exit : stamp.getExitsList()) {
                exits.computeIfAbsent(exit.getStage(), stage -> new ArrayList<>())
                        .add((double) (exit.getAtNs() - stamp.getReceivedNs()) / 1e9 / rate);
            }
        }
        return new Run(
                operation.outcome().name(),
                operation.reason(),
                operation.framesUsed(),
                operation.framesMissed(),
                exits,
                tap.replySeconds(),
                tap.echoSeconds(),
                allocated);
    }
}
