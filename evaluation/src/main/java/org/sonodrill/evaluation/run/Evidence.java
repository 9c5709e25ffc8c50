package org.sonodrill.evaluation.run;

import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.ProcedureStatus;

/**
 * An operation, with what else it takes to judge how it met its faults.
 *
 * @param inRoom the drill's true pose at each instant of the operation's truth
 * @param ending the procedure's last word
 */
@API(status = API.Status.INTERNAL)
public record Evidence(
        Operation operation,
        List<Pose<Frame.Tracker, Frame.Drill>> inRoom,
        FaultSchedule faults,
        ProcedureStatus ending) {
    public Evidence {
        inRoom = List.copyOf(inRoom);
    }
}
