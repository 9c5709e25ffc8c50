package org.sonodrill.study.run;

import java.util.List;
import java.util.function.Consumer;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.ProcedureStatus;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.run.LockStepRun}
 */
@Deprecated
public final class LockStepRun {
    private LockStepRun() {}

    public static Operation run(Trial trial, BoneDetector detector, Consumer<ProcedureStatus> watcher) {
        return org.sonodrill.evaluation.run.LockStepRun.run(trial.current(), detector, watcher);
    }

    public static List<Operation> compare(Trial trial, List<String> controllers, BoneDetector detector) {
        return org.sonodrill.evaluation.run.LockStepRun.compare(trial.current(), controllers, detector);
    }

    public static final class Series {
        private final org.sonodrill.evaluation.run.LockStepRun.Series current;

        public Series(Trial trial, BoneDetector detector) {
            current = new org.sonodrill.evaluation.run.LockStepRun.Series(trial.current(), detector);
        }

        public Evidence run(String controller, List<Fault> faults) {
            return Evidence.of(current.run(controller, faults));
        }
    }
}
