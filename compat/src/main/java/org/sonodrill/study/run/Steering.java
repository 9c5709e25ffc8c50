package org.sonodrill.study.run;

import java.util.List;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.Timing;
import org.sonodrill.v1.ProcedureSetup;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.setup.Steering}
 */
@Deprecated
public record Steering(String controller, NoiseModel noise, double stepRisk, double operationRisk) {
    public static List<String> controllers() {
        return org.sonodrill.operation.setup.Steering.controllers();
    }

    public static Steering of(String controller, NoiseModel noise) {
        var usual = org.sonodrill.operation.setup.Steering.of(controller, noise);
        return new Steering(controller, noise, usual.stepRisk(), usual.operationRisk());
    }

    public org.sonodrill.operation.setup.Steering current() {
        return org.sonodrill.operation.setup.Steering.of(controller, noise)
                .withStepRisk(stepRisk)
                .withOperationRisk(operationRisk);
    }

    public Steering with(String otherController) {
        return new Steering(otherController, noise, stepRisk, operationRisk);
    }

    public Steering withStepRisk(double risk) {
        return new Steering(controller, noise, risk, operationRisk);
    }

    public Steering withOperationRisk(double risk) {
        return new Steering(controller, noise, stepRisk, risk);
    }

    public ProcedureSetup setup(Case plan, Timing timing) {
        return current().setup(plan, new FrameTiming(timing.period(), timing.latency()));
    }
}
