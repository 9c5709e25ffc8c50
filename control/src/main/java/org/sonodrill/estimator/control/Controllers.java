package org.sonodrill.estimator.control;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.sonodrill.clock.Clock;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;

/** The controllers of the paper's linear model, by name. */
public final class Controllers {
    public static final String PAPER = "robust-subgaussian";

    private static final Map<String, Factory> BY_NAME = Map.ofEntries(
            Map.entry(PAPER, mpc(Assumptions::robustSubGaussian)),
            Map.entry("robust-subgaussian-3.3hz", everyThirdStep(mpc(Assumptions::robustSubGaussian))),
            Map.entry("subgaussian", mpc(Assumptions::subGaussian)),
            Map.entry("gaussian", mpc(Assumptions::gaussian)),
            Map.entry("robust", mpc(Assumptions::robust)),
            Map.entry("position", (problem, start, clock) -> PositionControl.start(problem, start)));

    private interface Factory {
        StartResult start(ControlProblem problem, DrillState start, Clock clock);
    }

    private Controllers() {}

    public static List<String> names() {
        return BY_NAME.keySet().stream().sorted().toList();
    }

    /** Starts a controller that is limited by iterations alone, and so is deterministic. */
    public static StartResult start(String name, ControlProblem problem, DrillState start) {
        return start(name, problem, start, () -> 0);
    }

    /**
     * Starts a controller from a registered state.
     *
     * @param clock limits the time that a step spends in the solver
     * @throws BadInputException if no controller has that name
     */
    public static StartResult start(String name, ControlProblem problem, DrillState start, Clock clock) {
        Factory factory = BY_NAME.get(name);
        if (factory == null) {
            throw new BadInputException(
                    "there is no controller '" + name + "'; choose one of: " + String.join(", ", names()));
        }
        return factory.start(problem, start, clock);
    }

    private static Factory mpc(Function<ControlProblem, Assumptions> assume) {
        return (problem, start, clock) -> TubeMpc.start(assume.apply(problem), problem, start, clock);
    }

    private static Factory everyThirdStep(Factory factory) {
        return (problem, start, clock) -> factory.start(problem.withStepsPerMeasurement(3), start, clock);
    }
}
