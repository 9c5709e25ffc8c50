package org.sonodrill.study.run;

import java.util.List;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.GroundTruth;
import org.sonodrill.simulator.bench.Scene;
import org.sonodrill.study.report.Setting;

/**
 * One operation to be run on the simulator.
 *
 * @param risk the probability with which the constraints may fail at one step
 * @param description the choices made, in words for the report
 */
public record Trial(
        Case plan,
        String controller,
        NoiseModel noise,
        double risk,
        long seed,
        BenchSettings settings,
        List<Setting> description) {
    public Trial {
        description = List.copyOf(description);
    }

    Trial with(String otherController) {
        return new Trial(plan, otherController, noise, risk, seed, settings, description);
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
