package org.sonodrill.study.report;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.study.grading.TruePath;
import org.sonodrill.study.grading.TubeStep;

/** The controller's steps, each beside the true state at the instant to which it refers. */
final class Trajectory {
    private final List<TubeStep> points;
    private final List<DrillState> leadIn;

    Trajectory(Operation operation) {
        var path = new TruePath(operation.plan().screw(), operation.truth());
        points = operation.truth().isEmpty() ? List.of() : TubeStep.of(operation.steps(), path);
        long firstStepNanos =
                points.isEmpty() ? 0 : operation.steps().get(0).getStamp().getAcquiredNs();
        leadIn = operation.truth().stream()
                .takeWhile(pose -> pose.timeNanos() < firstStepNanos)
                .map(pose -> path.stateAt(pose.timeNanos()))
                .toList();
    }

    List<TubeStep> points() {
        return points;
    }

    /** Returns the true states before the first step, while the drill waited and lined up. */
    List<DrillState> leadIn() {
        return leadIn;
    }

    double[] series(ToDoubleFunction<TubeStep> value) {
        return points.stream().mapToDouble(value).toArray();
    }

    /** Says whether the controller bounded its error at all; one that only chases the goal does not. */
    boolean hasTube() {
        return points.stream().anyMatch(TubeStep::hasTube);
    }

    long containedSteps() {
        return points.stream().filter(TubeStep::contained).count();
    }

    /** Returns the share of steps at which the truth lay inside the tube on all five axes. */
    OptionalDouble containment() {
        return hasTube() ? OptionalDouble.of((double) containedSteps() / points.size()) : OptionalDouble.empty();
    }
}
