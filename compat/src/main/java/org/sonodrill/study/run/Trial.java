package org.sonodrill.study.run;

import java.util.List;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.study.report.Setting;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.run.Trial}
 */
@Deprecated
public record Trial(Case plan, Steering steering, long seed, BenchSettings settings, List<Setting> description) {
    public Trial {
        description = List.copyOf(description);
    }

    public String controller() {
        return steering.controller();
    }

    public Trial withFaults(List<Fault> faults) {
        return new Trial(plan, steering, seed, settings.withFaults(faults), description);
    }

    org.sonodrill.evaluation.run.Trial current() {
        return new org.sonodrill.evaluation.run.Trial(plan, steering.current(), seed, settings, description);
    }
}
