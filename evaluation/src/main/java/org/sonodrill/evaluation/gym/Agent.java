package org.sonodrill.evaluation.gym;

import static org.sonodrill.evaluation.gym.Task.column;
import static org.sonodrill.evaluation.gym.Task.within;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.Decision;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.control.Limits;
import org.sonodrill.estimator.corridor.Proposal;
import org.sonodrill.estimator.corridor.ShieldedDrill;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.Column;

/** An agent's side of one operation, at either fidelity: what its actions mean, and what it observes. */
final class Agent {
    static final Decision ABANDONED = new Decision.Stop("the episode was abandoned");

    static final List<Column> ACTION = Stream.of("feed", "entry_y", "entry_z", "tip_y", "tip_z")
            .map(name -> within(name, 1))
            .toList();

    /** Registration's estimate. An agent that sees the images does without it. */
    private static final List<Column> ESTIMATE = List.of(
            within("x_mm", 300),
            within("y_mm", 50),
            within("z_mm", 50),
            within("theta_deg", 45),
            within("phi_deg", 45));

    private static final List<Column> OWN = List.of(
            column("time_s", 0, 120),
            column("force_n", 0, 100),
            within("commanded_x_mm", 300),
            within("commanded_feed_mm_per_s", 50),
            within("commanded_entry_y_mm", 100),
            within("commanded_entry_z_mm", 100),
            within("commanded_tip_y_mm", 100),
            within("commanded_tip_z_mm", 100),
            column("may_aim", 0, 1),
            column("stop_short_mm", 0, 20),
            column("screw_length_mm", 0, 200),
            within("room_plus_y_mm", 20),
            within("room_plus_z_mm", 20),
            within("room_minus_y_mm", 20),
            within("room_minus_z_mm", 20));

    /** Of an action of 1: far more than any pedicle has to spare. */
    private static final double OFFSET_METRES = 0.005;

    /** The hole is finished once the agent has asked for no feed so many times in a row, near the planned tip. */
    private static final int RESTING_STEPS = 5;

    private final DrillCase drillCase;
    private final boolean shielded;
    private final boolean estimates;
    private @Nullable Pilot pilot;
    private long startNanos;
    private double lastMetres;
    private int restingSteps;

    Agent(DrillCase drillCase, boolean shielded, boolean estimates) {
        this.drillCase = drillCase;
        this.shielded = shielded;
        this.estimates = estimates;
    }

    static List<Column> state(boolean estimates) {
        return estimates ? Stream.concat(ESTIMATE.stream(), OWN.stream()).toList() : OWN;
    }

    /** The function gives the action for a frame, or nothing if the episode has been abandoned. */
    DrillController start(Observation first, Clock solverClock, Function<Observation, Optional<double[]>> actions) {
        Function<Observation, Optional<Proposal.Target>> targets =
                actions.andThen(action -> action.map(this::targetOf));
        if (shielded) {
            DrillController corridor = drillCase.certified().start(first, solverClock);
            if (corridor.refusal().isPresent()) {
                return corridor;
            }
            pilot = new ShieldedPilot(ShieldedDrill.of(corridor, first), targets);
        } else {
            pilot = new FreePilot(targets, first, drillCase.lengthMetres(), drillCase.periodSeconds());
        }
        startNanos = first.acquiredNanos();
        lastMetres = pilot.nominal().tip().x();
        return pilot;
    }

    private Proposal.Target targetOf(double[] action) {
        lastMetres = Optional.ofNullable(pilot).orElseThrow().nominal().tip().x();
        double x = lastMetres
                + Math.max(0, action[0]) * Limits.DEFAULT.outsideFeedMetresPerSecond() * drillCase.periodSeconds();
        double phi = OFFSET_METRES * (action[3] - action[1]) / drillCase.lengthMetres();
        double theta = OFFSET_METRES * (action[4] - action[2]) / drillCase.lengthMetres();
        var tip = new Vec3(x, OFFSET_METRES * action[3] + phi * x, OFFSET_METRES * action[4] + theta * x);
        restingSteps = action[0] <= 0 && x > -ControlProblem.NEAR_GOAL_METRES ? restingSteps + 1 : 0;
        return new Proposal.Target(new DrillState(tip, theta, phi), restingSteps >= RESTING_STEPS);
    }

    boolean isAsked() {
        return pilot != null && pilot.listens(DrillController.Order.FEED);
    }

    int interventions() {
        return pilot == null ? 0 : pilot.interventions();
    }

    /** Returns the {@link #state} at a frame. It is all zeros in an operation that has been refused. */
    double[] observe(@Nullable Observation seen) {
        if (pilot == null || seen == null) {
            return new double[state(estimates).size()];
        }
        DrillState nominal = pilot.nominal();
        Vec3 slope = new Vec3(1, nominal.phi(), nominal.theta());
        Vec3 atTip = nominal.tip().minus(slope.times(nominal.tip().x()));
        Vec3 atEntry = atTip.minus(slope.times(drillCase.lengthMetres()));
        DrillState measured = seen.state();
        double[] all = {
            1000 * measured.tip().x(),
            1000 * measured.tip().y(),
            1000 * measured.tip().z(),
            Math.toDegrees(measured.theta()),
            Math.toDegrees(measured.phi()),
            (double) (seen.acquiredNanos() - startNanos) / 1e9,
            seen.forceNewtons(),
            1000 * nominal.tip().x(),
            1000 * (nominal.tip().x() - lastMetres) / drillCase.periodSeconds(),
            1000 * atEntry.y(),
            1000 * atEntry.z(),
            1000 * atTip.y(),
            1000 * atTip.z(),
            pilot.mayAim() ? 1 : 0,
            1000 * pilot.stopShortMetres(),
            1000 * drillCase.lengthMetres(),
            1000 * drillCase.roomMetres(0),
            1000 * drillCase.roomMetres(1),
            1000 * drillCase.roomMetres(2),
            1000 * drillCase.roomMetres(3)
        };
        return estimates ? all : Arrays.copyOfRange(all, ESTIMATE.size(), all.length);
    }
}
