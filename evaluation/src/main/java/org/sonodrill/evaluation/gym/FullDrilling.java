package org.sonodrill.evaluation.gym;

import java.util.function.Supplier;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.evaluation.run.LockStepRun;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.Batch;
import org.sonodrill.v1.EpisodeResult;

/** Drilling through the whole pipeline, as {@code drill --lockstep} does. */
record FullDrilling(DrillCase drillCase, boolean shielded, boolean images, Supplier<BoneDetector> detectors)
        implements DrillTask {
    @Override
    public Batch.Builder describe() {
        Batch.Builder batch = drillCase.describe(shielded, !images);
        return images ? batch.addAllImageShape(Pictures.SHAPE) : batch;
    }

    @Override
    public Episode begin(long seed) {
        return new FullEpisode(this, seed);
    }

    @Override
    public EpisodeResult run(String controller, long seed) {
        var unused = ControllerCatalog.named(controller);
        try (BoneDetector detector = detectors.get()) {
            Operation operation = LockStepRun.run(drillCase.trial(controller, seed), detector, status -> {});
            return Judge.resultOf(operation, operation.grade(), Judge.fidelity("full"));
        }
    }
}
