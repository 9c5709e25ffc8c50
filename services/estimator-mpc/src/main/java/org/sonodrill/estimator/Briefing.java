package org.sonodrill.estimator;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.control.LineUp;
import org.sonodrill.estimator.corridor.Charter;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureSetup;

/** What is settled about an operation before anything moves: its controller, and what that can promise. */
final class Briefing {
    static final Duration TIME_LIMIT = Charter.TIME_LIMIT;

    private final String controller;
    private final ControlProblem problem;
    private final long periodNanos;

    /** Null for a controller that certifies nothing. */
    private final @Nullable Charter charter;

    private Briefing(ProcedureSetup setup) {
        controller = setup.getController();
        periodNanos = setup.getFramePeriodNs() == 0 ? Timings.USUAL_PERIOD.toNanos() : setup.getFramePeriodNs();
        problem = ControlProblem.of(setup.getScrewLengthM(), NoiseModel.parseOrShipped(setup.getNoiseModelJson()))
                .withRisk(setup.hasRisk() ? setup.getRisk() : ControlProblem.DEFAULT_RISK)
                .withPeriod((double) periodNanos / 1e9);
        charter = Charter.controllers().contains(controller) ? Charter.of(setup) : null;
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
        return charter == null ? FunnelGuidance.rehearse(controller, problem) : charter.refusal();
    }

    Optional<Certificate> certificate() {
        return Optional.ofNullable(charter).map(Charter::certificate);
    }

    /** Says why the operation may not start from a state. */
    Optional<String> objectionTo(DrillState start) {
        return LineUp.objectionTo(start, problem.screwLengthMetres());
    }

    Guidance begin(Measurement start, Clock clock) {
        return charter != null
                ? new CorridorGuidance(charter, start, clock)
                : new FunnelGuidance(
                        controller, problem, Messages.state(start.getAccepted().getState()), clock);
    }
}
