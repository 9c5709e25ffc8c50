package org.sonodrill.evaluation.run;

import org.sonodrill.operation.run.HandSweeps;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.PassiveProbe;
import org.sonodrill.v1.HandSweepStep;
import org.sonodrill.v1.ProcedureStatus;

/** Passes on to the simulated person what the procedure asks of the one with the probe. Nothing goes the other way. */
final class SweepCues {
    private SweepCues() {}

    static void pass(ProcedureStatus status, Bench bench) {
        if (HandSweeps.isUnderWay(status)) {
            boolean needsRoom = status.getSweep().getStep() == HandSweepStep.HAND_SWEEP_STEP_MAKE_ROOM;
            bench.passiveProbe().ifPresent(needsRoom ? PassiveProbe::askForRoom : PassiveProbe::askToSweep);
        }
    }
}
