package org.sonodrill.evaluation.run;

import org.apiguardian.api.API;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.study.report.Operation;

/** A lock-step operation whose ground truth can be read while it runs, for an environment's rewards. */
@API(status = API.Status.INTERNAL)
public final class WatchedRun {
    private final LockStepRun run;

    public WatchedRun(Trial trial, BoneDetector detector) {
        run = new LockStepRun.Series(trial, detector).begin(trial, status -> {});
    }

    public Operation finish() {
        return run.finish().operation();
    }

    /** Returns where the drill truly is. The run must have begun. */
    public TruePose truth() {
        return run.truth().latest();
    }
}
