package org.sonodrill.operation.setup;

import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.v1.ProcedureSetup;

/**
 * A controller, and what it is to assume and to risk.
 *
 * @param stepRisk for the paper's controllers: the probability with which the constraints may fail at one step
 * @param operationRisk for the corridor controller: the same, for the whole operation
 * @param registration names the method whose measurements the controller steers by
 */
@API(status = API.Status.INTERNAL)
public record Steering(
        String controller, NoiseModel noise, double stepRisk, double operationRisk, String registration) {
    public Steering(String controller, NoiseModel noise, double stepRisk, double operationRisk) {
        this(controller, noise, stepRisk, operationRisk, RegistrationMethods.DEFAULT);
    }

    /** Returns the names that a user may choose from, the default first. */
    public static List<String> controllers() {
        return ControllerCatalog.names();
    }

    public static Steering of(String controller, NoiseModel noise) {
        return new Steering(controller, noise, ControlProblem.DEFAULT_RISK, ControlTask.DEFAULT_OPERATION_RISK);
    }

    /** Returns a warning if the model was made for another detector than the one described. */
    public static Optional<String> detectorMismatch(NoiseModel model, String perception) {
        if (model.perception().isEmpty() || model.perception().equals(perception)) {
            return Optional.empty();
        }
        return Optional.of("the noise model was made for '" + model.perception() + "', but bone is found by '"
                + perception + "', so the stated probability may not hold. Make a model with 'sonodrill calibrate'.");
    }

    /** Returns as much of a case's budget as is allowed for. The shipped noise model holds none of its passing errors. */
    public ErrorBudget allowedFor(ErrorBudget budget) {
        return budget.passing().isIdeal()
                        || !noise.toJson().equals(NoiseModel.shipped().toJson())
                ? budget
                : budget.steady();
    }

    public Steering with(String otherController) {
        return new Steering(otherController, noise, stepRisk, operationRisk, registration);
    }

    public Steering withStepRisk(double risk) {
        return new Steering(controller, noise, risk, operationRisk, registration);
    }

    public Steering withOperationRisk(double risk) {
        return new Steering(controller, noise, stepRisk, risk, registration);
    }

    public Steering withRegistration(String method) {
        return new Steering(controller, noise, stepRisk, operationRisk, method);
    }

    /** Returns all that estimator-mpc is told before an operation. */
    public ProcedureSetup setup(Case plan, FrameTiming timing) {
        ErrorBudget budget = plan.assumptions().budget();
        ProcedureSetup.Builder setup = ProcedureSetup.newBuilder();
        CaseBudget.of(plan).ifPresent(setup::setSteadyBudget);
        return setup.setSeatsBit(budget.has(Source.BIT))
                .setLearnsArmFirst(budget.has(Source.ARM) || budget.has(Source.ROBOT_BASES))
                .setController(controller)
                .setRisk(stepRisk)
                .setOperationRisk(operationRisk)
                .setScrewLengthM(plan.screw().lengthMetres())
                .setCorridor(CaseCorridor.of(plan))
                .setNoiseModelJson(noise.toJson())
                .setFramePeriodNs(timing.period().toNanos())
                .setLatencyNs(timing.latency().toNanos())
                .build();
    }
}
