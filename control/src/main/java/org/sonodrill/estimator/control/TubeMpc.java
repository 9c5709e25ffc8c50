package org.sonodrill.estimator.control;

import static org.sonodrill.estimator.control.Gains.AXES;
import static org.sonodrill.estimator.control.Gains.X;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.control.Tube.Margins;
import org.sonodrill.geometry.DrillState;

/**
 * The paper's controller: a nominal state z follows a plan, and feedback keeps the true state in a tube about it. The
 * plan in hand has always passed the check and ends at rest, so there is something safe to do whatever the solver says.
 */
final class TubeMpc implements Controller {
    private final Constraints constraints;
    private final PlanCheck check;
    private final List<Planner> planners;
    private final Schedule schedule;
    private final Arrival arrival;

    /** x̂ + u, from the last step. */
    private double[] predicted;

    private double[] nominal;
    private Zone zone;

    /** The nominal states that follow the present one. */
    private double[][] plan;

    private Progress progress = Progress.ADVANCING;

    private TubeMpc(Constraints constraints, List<Planner> planners, double[] start) {
        this.constraints = constraints;
        this.planners = planners;
        check = new PlanCheck(constraints);
        schedule = new Schedule(constraints.problem().stepsPerMeasurement());
        arrival = new Arrival(constraints, check, start);
        predicted = start;
        nominal = start;
        zone = constraints.zoneAt(start[X], Zone.OUTSIDE);
        plan = new double[constraints.problem().horizon()][];
        Arrays.fill(plan, start);
    }

    static StartResult start(Assumptions assumptions, ControlProblem problem, DrillState start, Clock clock) {
        var constraints = new Constraints(problem, assumptions);
        return start(constraints, QuadraticPlanner.quickThenFull(constraints, clock), start);
    }

    /** The first plan is to rest at the start, so that must be safe. */
    static StartResult start(Constraints constraints, List<Planner> planners, DrillState start) {
        var mpc = new TubeMpc(constraints, planners, Schedule.finite(start));
        return mpc.check
                .ofStart(mpc.nominal, mpc.zone)
                .<StartResult>map(
                        violation -> new StartResult.Infeasible("the start is not safe: at step " + violation.step()
                                + " the tube exceeds " + violation.constraint() + " by " + violation.amount()))
                .orElseGet(() -> new StartResult.Started(mpc));
    }

    @Override
    public boolean measurementDue() {
        return schedule.measurementDue();
    }

    @Override
    public Step step(DrillState measurement, boolean feed) {
        double[] y = schedule.beginWith(measurement);
        return act(each(i -> predicted[i] + Gains.OBSERVER * (y[i] - predicted[i])), feed);
    }

    @Override
    public Step stepWithoutMeasurement(boolean feed) {
        schedule.beginWithout();
        return act(predicted, feed);
    }

    private Step act(double[] estimate, boolean feed) {
        long step = schedule.step();
        double[] z = nominal;
        Margins margins = constraints.margins(zone, step);
        boolean fallback = false;
        int iterations = 0;
        if (feed) {
            Optional<double[][]> accepted = Optional.empty();
            for (int n = 0; n < planners.size() && accepted.isEmpty(); n++) {
                Planner.Proposal proposal = planners.get(n).propose(step, z, zone, estimate, plan);
                accepted = proposal.plan()
                        .filter(p -> check.ofPlan(z, zone, step, p).isEmpty());
                iterations += proposal.iterations();
            }
            fallback = accepted.isEmpty();
            follow(accepted.orElse(plan));
            progress = arrival.after(nominal, zone, step + 1);
        }
        double[] v = each(i -> nominal[i] - z[i]);
        double[] u = each(i -> v[i] + Gains.feedback(i) * (estimate[i] - z[i]));
        predicted = each(i -> estimate[i] + u[i]);
        return new Step(
                DrillState.of(estimate),
                DrillState.of(z),
                DrillState.of(u),
                DrillState.of(v),
                DrillState.of(each(margins::stateLow)),
                DrillState.of(each(margins::stateHigh)),
                DrillState.of(each(i -> estimate[i] + Gains.COMMANDED_SHARE * u[i])),
                fallback,
                iterations,
                progress);
    }

    /** Moves to a plan's first state and keeps the rest of it, ending at rest. */
    private void follow(double[][] chosen) {
        nominal = chosen[0];
        zone = constraints.zoneAt(nominal[X], zone);
        plan = new double[chosen.length][];
        Arrays.setAll(plan, i -> chosen[Math.min(i + 1, chosen.length - 1)]);
    }

    private static double[] each(IntToDoubleFunction ofAxis) {
        double[] values = new double[AXES];
        Arrays.setAll(values, ofAxis);
        return values;
    }
}
