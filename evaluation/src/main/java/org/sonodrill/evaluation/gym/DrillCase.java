package org.sonodrill.evaluation.gym;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.evaluation.run.SimulatedRig;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.operation.setup.PlannedWith;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.world.World;
import org.sonodrill.v1.Batch;
import org.sonodrill.v1.ProcedureSetup;

/** What all operations on one case share. They are those of {@code drill} with no options. */
final class DrillCase {
    private static final int QUARTERS = 4;

    private final Case plan;
    private final Steering steering;
    private final BenchSettings bench;
    private final ProcedureSetup setup;
    private final ControlTask task;
    private final ControlPlan certified;
    private final ErrorBudget allowedFor;
    private final double[] roomsMetres;

    DrillCase(Case plan) {
        this.plan = plan;
        var planned = new PlannedWith(plan.assumptions());
        steering = Steering.of(ControllerCatalog.DEFAULT, planned.noise()).withOperationRisk(planned.operationRisk());
        bench = BenchSettings.defaults().with(World.of(plan.assumptions().budget()));
        setup = steering.setup(plan, SimulatedRig.timing(bench));
        task = ControlTask.of(setup);
        certified = planOf(ControllerCatalog.DEFAULT);
        allowedFor = steering.allowedFor(plan);
        roomsMetres = IntStream.range(0, QUARTERS)
                .mapToDouble(quarter -> setup.getCorridor().getSectionsList().stream()
                        .mapToDouble(section -> section.getGradeAOffsetsM(quarter * Gauge.SIDES / QUARTERS))
                        .min()
                        .orElseThrow())
                .toArray();
    }

    Batch.Builder describe(boolean shielded, boolean estimates) {
        List<String> warnings = new ArrayList<>();
        steering.probeMismatch(plan).ifPresent(warnings::add);
        certified
                .refusal()
                .filter(unused -> shielded)
                .ifPresent(why -> warnings.add("every operation will be refused, since " + why));
        return Batch.newBuilder()
                .addAllAction(Agent.ACTION)
                .addAllState(Agent.state(estimates))
                .addAllTruth(Judge.TRUTH)
                .addAllWarnings(warnings);
    }

    Case plan() {
        return plan;
    }

    /** Returns as much of the world as the certificate allows for. */
    ErrorBudget allowedFor() {
        return allowedFor;
    }

    BenchSettings bench() {
        return bench;
    }

    ProcedureSetup setup() {
        return setup;
    }

    Trial trial(String controller, long seed) {
        return new Trial(plan, steering.with(controller), seed, bench, List.of());
    }

    ControlPlan planOf(String controller) {
        return ControllerCatalog.named(controller).plan(task);
    }

    /** Returns the corridor controller's plan. */
    ControlPlan certified() {
        return certified;
    }

    double lengthMetres() {
        return task.screwLengthMetres();
    }

    double periodSeconds() {
        return task.periodSeconds();
    }

    /** Returns how far the planned line could move and stay in the labelled bone: towards +y, +z, −y or −z. */
    double roomMetres(int quarter) {
        return roomsMetres[quarter];
    }
}
