package org.sonodrill.evaluation.run;

import java.util.List;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.operation.run.OperationLog;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Scene;
import org.sonodrill.simulator.bench.SharedBench;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.study.report.Setting;
import org.sonodrill.v1.ProcedureStatus;

/**
 * One operation to be run on the simulator.
 *
 * @param description the choices made, in words for the report
 * @param shared the bench, if other screws of the same patient are drilled on it
 */
@API(status = API.Status.INTERNAL)
public record Trial(
        Case plan,
        Steering steering,
        long seed,
        BenchSettings settings,
        List<Setting> description,
        @Nullable SharedBench shared) {
    public Trial {
        description = List.copyOf(description);
    }

    public Trial(Case plan, Steering steering, long seed, BenchSettings settings, List<Setting> description) {
        this(plan, steering, seed, settings, description, null);
    }

    Trial on(SharedBench bench) {
        return new Trial(plan, steering, seed, settings, description, bench);
    }

    public String controller() {
        return steering.controller();
    }

    Trial with(String otherController) {
        return new Trial(plan, steering.with(otherController), seed, settings, description, shared);
    }

    public Trial withFaults(List<Fault> faults) {
        return new Trial(plan, steering, seed, settings.withFaults(faults), description, shared);
    }

    Scene scene() {
        return new Scene(
                plan.ct(),
                plan.labels(),
                plan.screw(),
                plan.probe().patientFromProbe(),
                plan.probe().windowStartMetres(),
                steering.sweepOf(plan),
                plan.probe().kind(),
                plan.probe().holder(),
                plan.drillDiameterMetres() / 2);
    }

    OperationLog newLog(Consumer<ProcedureStatus> watcher) {
        return new OperationLog(plan, controller(), description, watcher);
    }
}
