package org.sonodrill.study.calibration;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.control.Controllers;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.Calibration;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.OperationNoise;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.evaluation.run.LockStepRun;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Timing;
import org.sonodrill.study.report.Operation;

/** Drills a case in lock-step, to see the errors that the pipeline makes. */
public final class CalibrationRun {
    /** Calibration seeds start here unless told otherwise, far from the small ones that people pick for tests. */
    public static final long FIRST_SEED = 1_000_001;

    /** Runs that put a model to the test start here, so that it has not seen them. */
    public static final long FIRST_FRESH_SEED = 2_000_001;

    private static final String CONTROLLER = Controllers.PAPER;

    private static final double HEEDLESS_RISK = 0.9;

    private CalibrationRun() {}

    /** Drills once with the paper's controller and once with the corridor's. A refused operation leaves the log empty. */
    public static ErrorLog record(Case plan, BenchSettings settings, long seed, BoneDetector detector) {
        return record(plan, settings, seed, detector, RegistrationMethods.DEFAULT);
    }

    /** As the other {@code record}, with a registration method by its name. */
    @API(status = API.Status.INTERNAL)
    public static ErrorLog record(
            Case plan, BenchSettings settings, long seed, BoneDetector detector, String registration) {
        ErrorBudget world = settings.world().budget();
        // At the usual risk a budget's certificate might refuse, or stop far short.
        Steering steering = Steering.of(CONTROLLER, nearlyNoNoise(settings.timing()))
                .withRegistration(registration)
                .withOperationRisk(world.steady().isIdeal() ? ControlTask.DEFAULT_OPERATION_RISK : HEEDLESS_RISK);
        var trial = new Trial(plan.with(plan.assumptions().with(world)), steering, seed, settings, List.of());
        List<Operation> both = LockStepRun.compare(trial, List.of(CONTROLLER, ControllerCatalog.DEFAULT), detector);
        return ErrorLog.of(List.of(KnownRun.of(both.get(0)).samples()), List.of(course(both.get(1), settings)));
    }

    private static Course course(Operation operation, BenchSettings settings) {
        Timing timing = settings.timing();
        return new Course(
                seconds(timing.period()),
                seconds(timing.latency()),
                settings.breathing().apply(0).rangeMetres(),
                KnownRun.of(operation).frames(timing.period().toNanos(), DrillState.of(new double[5])),
                !settings.world().budget().steady().isIdeal());
    }

    private static double seconds(Duration duration) {
        return (double) duration.toNanos() / 1e9;
    }

    /** Under this model a controller drills the whole depth, and no calibration depends on an earlier one. */
    private static NoiseModel nearlyNoNoise(Timing timing) {
        Box small = Box.centred(1e-5, 1e-5, 1e-5, 1e-4, 1e-4);
        List<Double> none = Collections.nCopies(Gauge.ROWS, 0.0);
        var unwatched = new OperationNoise(
                0,
                seconds(timing.period()),
                seconds(timing.latency()),
                4,
                Collections.nCopies(5, 0.0),
                new OperationNoise.Peaks(Collections.nCopies(Gauge.ROWS, 1e-5), none),
                new OperationNoise.Peaks(Collections.nCopies(Gauge.ROWS, 1.0), none),
                0,
                0,
                0);
        var group = new NoiseGroup(small, small, VarianceProxy.ofSigmas(small.halfWidth()));
        return new NoiseModel(
                        group,
                        group,
                        Calibration.Options.of(Calibration.Means.POOLED).prior(),
                        "for calibration runs")
                .withOperation(Optional.of(unwatched));
    }
}
