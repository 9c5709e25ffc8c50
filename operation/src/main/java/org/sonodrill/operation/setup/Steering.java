package org.sonodrill.operation.setup;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.v1.ProcedureSetup;

/**
 * A controller, and what it is to assume and to risk.
 *
 * @param stepRisk for the paper's controllers: the probability with which the constraints may fail at one step
 * @param operationRisk for the corridor controller: the same, for the whole operation
 * @param registration names the method whose measurements the controller steers by
 * @param sweeps whether the probe may sweep before the cut, in a case that gains by it
 * @param phantomMetresPerSecond the speed of sound that registration takes for all but bone, in place of the CT's
 */
@API(status = API.Status.INTERNAL)
public record Steering(
        String controller,
        NoiseModel noise,
        double stepRisk,
        double operationRisk,
        String registration,
        boolean sweeps,
        OptionalDouble phantomMetresPerSecond) {
    /** Whoever states a compliance for the vertebra is taken to know it to within a half. */
    private static final double SINK_DOUBT = 1.5;

    public Steering(
            String controller,
            NoiseModel noise,
            double stepRisk,
            double operationRisk,
            String registration,
            boolean sweeps) {
        this(controller, noise, stepRisk, operationRisk, registration, sweeps, OptionalDouble.empty());
    }

    public Steering(String controller, NoiseModel noise, double stepRisk, double operationRisk, String registration) {
        this(controller, noise, stepRisk, operationRisk, registration, true);
    }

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

    /** Returns as much of a case's budget as is allowed for. A shipped noise model holds only its own world's passing errors. */
    public ErrorBudget allowedFor(ErrorBudget budget) {
        return worldOfShippedNoise()
                        .filter(world -> !world.covers(budget.passing()))
                        .isPresent()
                ? budget.steady()
                : budget;
    }

    /** The same for a case, whose probe a shipped model may not have been measured with. */
    public ErrorBudget allowedFor(Case plan) {
        ErrorBudget budget = plan.assumptions().budget();
        return probeMismatch(plan).isPresent() ? budget.steady() : allowedFor(budget);
    }

    /** Returns a warning if the noise model is a shipped one, and the case is for another probe or holder than theirs. */
    public Optional<String> probeMismatch(Case plan) {
        ProbeKind probe = plan.probe().kind();
        if (plan.probe().holder().isPassive() && worldOfShippedNoise().isPresent()) {
            return Optional.of("the shipped noise model was measured with the " + ProbeKind.MATRIX_3D
                    + " probe on a second arm, so the risk is not established for a passive holder."
                    + " Make a model with 'sonodrill calibrate' on such cases, and give it with --noise.");
        }
        return probe == ProbeKind.MATRIX_3D || worldOfShippedNoise().isEmpty()
                ? Optional.empty()
                : Optional.of(
                        "the shipped noise model was measured with the " + ProbeKind.MATRIX_3D
                                + " probe, so the risk is not established for " + probe
                                + ". Make a model with 'sonodrill calibrate' on cases for that probe, and give it with --noise.");
    }

    /** Returns the world that the noise model was made in, if it is a shipped one. */
    public Optional<ErrorBudget> worldOfShippedNoise() {
        String json = noise.toJson();
        return Stream.of(ErrorBudget.IDEAL, ErrorBudget.REALISTIC)
                .filter(world -> json.equals(NoiseModel.shippedFor(world).toJson()))
                .findFirst();
    }

    public Steering with(String otherController) {
        return new Steering(
                otherController, noise, stepRisk, operationRisk, registration, sweeps, phantomMetresPerSecond);
    }

    public Steering withStepRisk(double risk) {
        return new Steering(controller, noise, risk, operationRisk, registration, sweeps, phantomMetresPerSecond);
    }

    public Steering withOperationRisk(double risk) {
        return new Steering(controller, noise, stepRisk, risk, registration, sweeps, phantomMetresPerSecond);
    }

    public Steering withRegistration(String method) {
        return new Steering(controller, noise, stepRisk, operationRisk, method, sweeps, phantomMetresPerSecond);
    }

    public Steering withPhantomSpeed(OptionalDouble metresPerSecond) {
        return new Steering(controller, noise, stepRisk, operationRisk, registration, sweeps, metresPerSecond);
    }

    public Steering withSweep(boolean allowed) {
        return new Steering(controller, noise, stepRisk, operationRisk, registration, allowed, phantomMetresPerSecond);
    }

    /** Returns the poses to which the probe will be taken before the cut. Throws BadInputException if a 2D probe has none. */
    public List<Pose<Frame.Patient, Frame.Probe>> sweepOf(Case plan) {
        List<Pose<Frame.Patient, Frame.Probe>> views = sweeps ? CaseSweep.of(plan) : List.of();
        if (views.isEmpty() && plan.probe().kind().isPlanar()) {
            throw new BadInputException("one plane cannot register a vertebra, so the "
                    + plan.probe().kind() + " probe must sweep. "
                    + (sweeps
                            ? "Plan the case for a world with errors of labels or calibration, such as 'realistic'."
                            : "Leave out --no-sweep, and on a rig give link_radius_mm."));
        }
        return views;
    }

    /** Returns all that estimator-mpc is told before an operation. */
    public ProcedureSetup setup(Case plan, FrameTiming timing) {
        ErrorBudget budget = plan.assumptions().budget();
        ProcedureSetup.Builder setup = ProcedureSetup.newBuilder();
        if (!sweepOf(plan).isEmpty()) {
            setup.setSweep(CaseSweep.message(plan, sweepOf(plan)));
        }
        CaseBudget.of(plan, sweeps).ifPresent(setup::setSteadyBudget);
        return setup.setSeatsBit(budget.has(Source.BIT))
                .setLearnsArmFirst(budget.has(Source.ARM) || budget.has(Source.ROBOT_BASES))
                .setMaxSinkMPerN(SINK_DOUBT * budget.get(ErrorBudget.Size.SINK_PER_NEWTON))
                .setPassiveProbe(plan.probe().holder().isPassive())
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
