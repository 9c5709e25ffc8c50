package org.sonodrill.evaluation.gym;

import static org.sonodrill.messages.Messages.message;

import java.util.Optional;
import java.util.function.Function;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.control.LineUp;
import org.sonodrill.estimator.corridor.Proposal;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.ControlStep;

/** Sends the drill where an agent wants it, on the bone as last measured. Only the speed sideways is limited. */
final class FreePilot implements Pilot {
    /** Nothing more is learnt from a drill that has gone so far past the planned tip. */
    private static final double MAX_OVERSHOOT_METRES = 0.005;

    private final Function<Observation, Optional<Proposal.Target>> agent;
    private final double lengthMetres;
    private final double periodSeconds;
    private DrillState nominal;
    private boolean finished;

    FreePilot(
            Function<Observation, Optional<Proposal.Target>> agent,
            Observation first,
            double lengthMetres,
            double periodSeconds) {
        this.agent = agent;
        this.lengthMetres = lengthMetres;
        this.periodSeconds = periodSeconds;
        nominal = first.state();
    }

    @Override
    public Decision step(Observation seen, Order order) {
        ControlStep step = ControlStep.newBuilder()
                .setMeasurement(message(seen.state()))
                .setEstimate(message(seen.state()))
                .setNominal(message(nominal))
                .build();
        if (listens(order)) {
            Proposal.Target target = agent.apply(seen).orElse(null);
            if (target == null) {
                return Agent.ABANDONED;
            }
            DrillState wanted = target.state();
            if (!wanted.tip().isFinite()) {
                return new Decision.Stop("the action is not a number");
            }
            if (wanted.tip().x() > MAX_OVERSHOOT_METRES) {
                return new Decision.Stop("the drill was sent 5 mm past the planned tip");
            }
            Vec3 along = new Vec3(1, nominal.phi(), nominal.theta())
                    .times(wanted.tip().x() - nominal.tip().x());
            nominal = wanted.plus(
                    LineUp.towardsAxis(nominal.plus(new DrillState(along, 0, 0)).minus(wanted), periodSeconds));
            finished = target.isGoal();
        }
        Phase phase = finished ? Phase.AT_GOAL : nominal.tip().x() >= -lengthMetres ? Phase.IN_BONE : Phase.APPROACH;
        return Decision.Move.to(nominal, seen.trackerFromScrew(), phase, step);
    }

    @Override
    public boolean listens(Order order) {
        return order == Order.FEED && !finished;
    }

    @Override
    public DrillState nominal() {
        return nominal;
    }

    @Override
    public boolean mayAim() {
        return true;
    }

    @Override
    public double stopShortMetres() {
        return 0;
    }

    @Override
    public int interventions() {
        return 0;
    }
}
