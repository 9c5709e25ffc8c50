package org.sonodrill.evaluation.gym;

import java.util.Optional;
import java.util.function.Function;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.v1.Certificate;

/** The plan of one agent's operation: the corridor controller's behind the shield, and none without it. */
record AgentPlan(DrillCase drillCase, boolean shielded, Agent agent, Function<Observation, Optional<double[]>> actions)
        implements ControlPlan {
    @Override
    public DrillController start(Observation first, Clock solverClock) {
        return agent.start(first, solverClock, actions);
    }

    @Override
    public Optional<String> refusal() {
        return shielded ? drillCase.certified().refusal() : Optional.empty();
    }

    @Override
    public Optional<Certificate> certificate() {
        return shielded ? drillCase.certified().certificate() : Optional.empty();
    }
}
