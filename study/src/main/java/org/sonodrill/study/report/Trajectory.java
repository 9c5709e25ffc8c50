package org.sonodrill.study.report;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.messages.Messages;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.ProcedureStatus;

/** The controller's steps, each beside the true state at the instant to which it refers. */
final class Trajectory {
    static final int AXES = 5;

    /** The tube's bounds are on the true state less the nominal one. Axes are in the order of the state's array. */
    record Point(double seconds, DrillState truth, DrillState nominal, DrillState tubeLow, DrillState tubeHigh) {
        double error(int axis) {
            return truth.toArray()[axis] - nominal.toArray()[axis];
        }

        double low(int axis) {
            return tubeLow.toArray()[axis];
        }

        double high(int axis) {
            return tubeHigh.toArray()[axis];
        }

        boolean contained(int axis) {
            return error(axis) >= low(axis) && error(axis) <= high(axis);
        }

        boolean contained() {
            return IntStream.range(0, AXES).allMatch(this::contained);
        }
    }

    private final List<Point> points = new ArrayList<>();
    private final List<DrillState> leadIn = new ArrayList<>();

    Trajectory(Operation operation) {
        List<TruePose> truth = operation.truth();
        if (truth.isEmpty()) {
            return;
        }
        var screwFromPatient = operation.plan().screw().patientFromScrew().inverse();
        int before = 0;
        for (ProcedureStatus status : operation.steps()) {
            long nanos = status.getStamp().getAcquiredNs();
            while (before + 1 < truth.size() && truth.get(before + 1).timeNanos() <= nanos) {
                if (points.isEmpty()) {
                    leadIn.add(DrillState.of(
                            screwFromPatient.times(truth.get(before).patientFromDrill())));
                }
                before++;
            }
            var patientFromDrill = between(truth.get(before), truth.get(Math.min(before + 1, truth.size() - 1)), nanos);
            ControlStep step = status.getStep();
            points.add(new Point(
                    (nanos - operation.steps().get(0).getStamp().getAcquiredNs()) / 1e9,
                    DrillState.of(screwFromPatient.times(patientFromDrill)),
                    Messages.state(step.getNominal()),
                    Messages.state(step.getTubeLow()),
                    Messages.state(step.getTubeHigh())));
        }
    }

    List<Point> points() {
        return points;
    }

    /** Returns the true states before the first step, while the drill waited and lined up. */
    List<DrillState> leadIn() {
        return leadIn;
    }

    double[] series(ToDoubleFunction<Point> value) {
        return points.stream().mapToDouble(value).toArray();
    }

    /** Says whether the controller bounded its error at all; one that only chases the goal does not. */
    boolean hasTube() {
        return points.stream().anyMatch(point -> point.high(0) > point.low(0));
    }

    long containedSteps() {
        return points.stream().filter(Point::contained).count();
    }

    /** Returns the share of steps at which the truth lay inside the tube on all five axes. */
    OptionalDouble containment() {
        return hasTube() ? OptionalDouble.of((double) containedSteps() / points.size()) : OptionalDouble.empty();
    }

    private static Pose<Frame.Patient, Frame.Drill> between(TruePose a, TruePose b, long nanos) {
        long span = b.timeNanos() - a.timeNanos();
        double fraction = span > 0 ? Math.max(0, (double) (nanos - a.timeNanos()) / span) : 0;
        return a.patientFromDrill().towards(b.patientFromDrill(), fraction);
    }
}
