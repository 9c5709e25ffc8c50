package org.sonodrill.evaluation.gym;

import java.util.Optional;
import java.util.function.Function;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.corridor.Proposal;
import org.sonodrill.estimator.corridor.ShieldedDrill;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.v1.Certificate;

/** Hands an agent's targets to the shield. The agent gives none once it has abandoned the episode. */
record ShieldedPilot(ShieldedDrill shield, Function<Observation, Optional<Proposal.Target>> agent) implements Pilot {
    @Override
    public Decision step(Observation seen, Order order) {
        return listens(order)
                ? agent.apply(seen).map(target -> shield.feed(seen, target)).orElse(Agent.ABANDONED)
                : shield.follow(seen, order);
    }

    @Override
    public boolean listens(Order order) {
        return shield.listens(order);
    }

    @Override
    public DrillState nominal() {
        return shield.nominal();
    }

    @Override
    public boolean mayAim() {
        return shield.isAiming();
    }

    @Override
    public double stopShortMetres() {
        return -shield.limitMetres();
    }

    @Override
    public int interventions() {
        return shield.interventions();
    }

    @Override
    public void resume() {
        shield.resume();
    }

    @Override
    public Optional<Certificate> certificate() {
        return shield.certificate();
    }

    @Override
    public boolean steersThroughout() {
        return true;
    }
}
