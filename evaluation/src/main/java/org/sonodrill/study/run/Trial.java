package org.sonodrill.study.run;

import java.util.List;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.GroundTruth;
import org.sonodrill.simulator.bench.Scene;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.study.report.Setting;

/**
 * One operation to be run on the simulator.
 *
 * @param description the choices made, in words for the report
 */
public record Trial(Case plan, Steering steering, long seed, BenchSettings settings, List<Setting> description) {
    public Trial {
        description = List.copyOf(description);
    }

    public String controller() {
        return steering.controller();
    }

    Trial with(String otherController) {
        return new Trial(plan, steering.with(otherController), seed, settings, description);
    }

    public Trial withFaults(List<Fault> faults) {
        return new Trial(plan, steering, seed, settings.withFaults(faults), description);
    }

    Bench bench(GroundTruth truth) {
        var scene = new Scene(
                plan.ct(),
                plan.labels(),
                plan.screw(),
                plan.probe().patientFromProbe(),
                plan.probe().windowStartMetres());
        return new Bench(scene, settings, seed, truth);
    }
}
