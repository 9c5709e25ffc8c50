package org.sonodrill.study.grading;

import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.estimator.control.Funnel;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ProcedureStatus;

/**
 * A step of a controller, beside the true state at the instant to which it refers. The tube's bounds are on the true
 * state less the nominal one. Axes are numbered as in the state's array.
 */
public record TubeStep(double seconds, DrillState truth, DrillState nominal, DrillState tubeLow, DrillState tubeHigh) {
    public static final int AXES = 5;

    /** Pairs statuses that hold a step with the truth. Seconds count from the first. */
    public static List<TubeStep> of(List<ProcedureStatus> steps, TruePath path) {
        return steps.stream()
                .map(status -> {
                    long nanos = status.getStamp().getAcquiredNs();
                    return new TubeStep(
                            (double) (nanos - steps.get(0).getStamp().getAcquiredNs()) / 1e9,
                            path.stateAt(nanos),
                            Messages.state(status.getStep().getNominal()),
                            Messages.state(status.getStep().getTubeLow()),
                            Messages.state(status.getStep().getTubeHigh()));
                })
                .toList();
    }

    public double error(int axis) {
        return truth.toArray()[axis] - nominal.toArray()[axis];
    }

    public double low(int axis) {
        return tubeLow.toArray()[axis];
    }

    public double high(int axis) {
        return tubeHigh.toArray()[axis];
    }

    /** Says whether the controller bounded its error at all; one that only chases the goal does not. */
    public boolean hasTube() {
        return high(0) > low(0);
    }

    public boolean contained(int axis) {
        return error(axis) >= low(axis) && error(axis) <= high(axis);
    }

    public boolean contained() {
        return IntStream.range(0, AXES).allMatch(this::contained);
    }

    /** Says whether the true state keeps the paper's constraints. */
    public boolean obeys(Funnel funnel) {
        return obeys(truth, funnel);
    }

    /** As the other {@code obeys}, for any true state. */
    public static boolean obeys(DrillState truth, Funnel funnel) {
        Vec3 ahead = truth.tip().plus(truth.direction().times(funnel.screwLengthMetres()));
        return truth.tip().x() <= 0 && isIn(funnel, truth.tip()) && isIn(funnel, ahead);
    }

    public boolean hasTipIn(Funnel funnel) {
        return isIn(funnel, truth.tip());
    }

    private static boolean isIn(Funnel funnel, Vec3 point) {
        return Math.hypot(point.y(), point.z()) <= funnel.radiusAt(point.x());
    }
}
