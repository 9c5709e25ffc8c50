package org.sonodrill.estimator;

import java.time.Duration;
import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;

/** What is settled about an operation before anything moves: its controller, and what that can promise. */
final class Briefing {
    /** From the start, holds included. A certificate covers no longer. */
    static final Duration TIME_LIMIT = Duration.ofMinutes(2);

    private final String controller;
    private final ControlProblem problem;
    private final long periodNanos;

    private Briefing(ProcedureSetup setup) {
        String noise = setup.getNoiseModelJson();
        controller = setup.getController();
        periodNanos = setup.getFramePeriodNs() == 0 ? 100_000_000 : setup.getFramePeriodNs();
        problem = ControlProblem.of(
                        setup.getScrewLengthM(), noise.isEmpty() ? NoiseModel.shipped() : NoiseModel.parse(noise))
                .withRisk(setup.hasRisk() ? setup.getRisk() : ControlProblem.DEFAULT_RISK)
                .withPeriod((double) periodNanos / 1e9);
    }

    static Briefing of(ProcedureSetup setup) {
        return new Briefing(setup);
    }

    /** Returns the time from one frame to the next, which is also how long each target lasts. */
    long periodNanos() {
        return periodNanos;
    }

    double screwLengthMetres() {
        return problem.screwLengthMetres();
    }

    /** Says why the operation must not be done at all. */
    Optional<String> refusal() {
        return FunnelGuidance.rehearse(controller, problem);
    }

    Optional<Certificate> certificate() {
        return Optional.empty();
    }

    /** Says why the operation may not start from a state. */
    Optional<String> objectionTo(DrillState start) {
        return LineUp.objectionTo(start, problem.screwLengthMetres());
    }

    Guidance begin(Measurement start, Clock clock) {
        return new FunnelGuidance(
                controller, problem, Messages.state(start.getAccepted().getState()), clock);
    }
}
