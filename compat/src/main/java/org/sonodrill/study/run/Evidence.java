package org.sonodrill.study.run;

import java.util.List;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.ProcedureStatus;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.run.Evidence}
 */
@Deprecated
public record Evidence(
        Operation operation,
        List<Pose<Frame.Tracker, Frame.Drill>> inRoom,
        FaultSchedule faults,
        ProcedureStatus ending) {
    public Evidence {
        inRoom = List.copyOf(inRoom);
    }

    static Evidence of(org.sonodrill.evaluation.run.Evidence current) {
        return new Evidence(current.operation(), current.inRoom(), current.faults(), current.ending());
    }
}
