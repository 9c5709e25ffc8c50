package org.sonodrill.benchmarks;

import java.util.List;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;

/** The operations that are timed: the default bench, and the shipped noise model. */
public final class Trials {
    private Trials() {}

    public static Trial of(Case plan, String controller, long seed) {
        return new Trial(
                plan, Steering.of(controller, NoiseModel.shipped()), seed, BenchSettings.defaults(), List.of());
    }

    /** An operation that ends early would flatter the figures. */
    public static Operation completed(Operation operation) {
        if (operation.outcome() != Outcome.COMPLETED) {
            throw new IllegalStateException("the operation was not completed: " + operation.reason());
        }
        return operation;
    }
}
