package org.sonodrill.study.calibration;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.Calibration;
import org.sonodrill.estimator.noise.Calibration.Sample;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.messages.Messages;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.grading.TruePath;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.run.LockStepRun;
import org.sonodrill.study.run.Steering;
import org.sonodrill.study.run.Trial;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.ProcedureStatus;

/** Drills a case in lock-step, to see the errors that the pipeline makes. */
public final class CalibrationRun {
    /** Calibration seeds start here unless told otherwise, far from the small ones that people pick for tests. */
    public static final long FIRST_SEED = 1_000_001;

    /** Runs that put a model to the test start here, so that it has not seen them. */
    public static final long FIRST_FRESH_SEED = 2_000_001;

    private static final String CONTROLLER = "robust-subgaussian";

    /** Under this model the controller drills the whole depth, and no calibration depends on an earlier one. */
    private static final NoiseModel NEARLY_NO_NOISE = nearlyNoNoise();

    private CalibrationRun() {}

    /** Returns the run's steps, of which there are none if the operation was refused. */
    public static List<Sample> record(Case plan, BenchSettings settings, long seed, BoneDetector detector) {
        var trial = new Trial(plan, Steering.of(CONTROLLER, NEARLY_NO_NOISE), seed, settings, List.of());
        return samples(LockStepRun.run(trial, detector, status -> {}));
    }

    private static List<Sample> samples(Operation operation) {
        var path = new TruePath(operation.plan().screw(), operation.truth());
        List<ProcedureStatus> steps = operation.steps();
        List<Sample> samples = new ArrayList<>();
        for (int n = 0; n < steps.size(); n++) {
            ProcedureStatus status = steps.get(n);
            ControlStep step = status.getStep();
            DrillState truth = path.stateAt(status.getStamp().getAcquiredNs());
            boolean nextFollows = n + 1 < steps.size()
                    && steps.get(n + 1).getStamp().getSequence()
                            == status.getStamp().getSequence() + 1;
            samples.add(new Sample(
                    truth,
                    Messages.state(step.getMeasurement()),
                    nextFollows ? Messages.state(step.getInput()) : null,
                    truth.tip().x() >= -operation.plan().screw().lengthMetres()));
        }
        return samples;
    }

    private static NoiseModel nearlyNoNoise() {
        Box small = Box.centred(1e-5, 1e-5, 1e-5, 1e-4, 1e-4);
        var group = new NoiseGroup(small, small, VarianceProxy.ofSigmas(small.halfWidth()));
        return new NoiseModel(
                group, group, Calibration.Options.of(Calibration.Means.POOLED).prior(), "for calibration runs");
    }
}
