package org.sonodrill.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.evaluation.run.LockStepRun;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.run.Crew;
import org.sonodrill.study.run.GeneratedCases;

/** Runs and grades the same seeds on one thread and on two. Its second argument is the number of seeds. */
final class ThroughputBenchmark {
    record Shift(int threads, double simulatedSeconds, double wallSeconds, double cpuSeconds) {}

    private ThroughputBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Case plan = GeneratedCases.demo();
        int seeds = Integer.parseInt(args[1]);
        // A study pays for the compiler once in hundreds of runs.
        work(plan, 1, 2);
        Figures.write(args[0], List.of(work(plan, 1, seeds), work(plan, 2, seeds)));
    }

    private static Shift work(Case plan, int threads, int seeds) throws InterruptedException {
        var simulated = new DoubleAdder();
        var cpu = new DoubleAdder();
        long start = System.nanoTime();
        new Crew(threads, Detectors::standard).work(seeds, (detector, n) -> {
            double before = Figures.cpuSeconds();
            Operation operation = Trials.completed(
                    LockStepRun.run(Trials.of(plan, ControllerCatalog.DEFAULT, n + 1), detector, status -> {}));
            Grader.grade(plan, operation.truth());
            cpu.add(Figures.cpuSeconds() - before);
            simulated.add(operation.simulatedSeconds());
        });
        return new Shift(threads, simulated.sum(), Figures.secondsSince(start), cpu.sum());
    }
}
