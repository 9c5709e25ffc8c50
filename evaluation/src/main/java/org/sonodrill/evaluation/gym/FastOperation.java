package org.sonodrill.evaluation.gym;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.Decision;
import org.sonodrill.control.DrillController;
import org.sonodrill.files.Json;
import org.sonodrill.hardware.Timings;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.world.World;
import org.sonodrill.study.experiment.FastBench;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.report.TrueWorld;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.ProcedureStatus;

/** The procedure's part in the fast mode, in which no frame is lost. What would latch a hold aborts the operation. */
final class FastOperation {
    private static final int FRAMES_AT_GOAL = 5;

    private final DrillCase drillCase;
    private final String name;
    private final long seed;
    private final FastBench.Run run;
    private final ControlPlan plan;
    private final DrillController controller;
    private final long startNanos;
    private final List<ProcedureStatus> steps = new ArrayList<>();
    private @Nullable Outcome outcome;
    private String reason = "";
    private int frames;
    private int framesAtGoal;

    FastOperation(DrillCase drillCase, String name, long seed, FastBench.Run run, ControlPlan plan) {
        this.drillCase = drillCase;
        this.name = name;
        this.seed = seed;
        this.run = run;
        this.plan = plan;
        startNanos = run.seen().acquiredNanos();
        controller = plan.refusal().isPresent()
                ? (seen, order) -> new Decision.Stop("it has been refused")
                : plan.start(run.seen(), () -> 0);
        plan.refusal().or(controller::refusal).ifPresent(why -> end(Outcome.REFUSED, why));
        run.advance(null);
    }

    FastBench.Run run() {
        return run;
    }

    boolean hasEnded() {
        return outcome != null;
    }

    void step() {
        Decision decision = controller.step(run.seen(), DrillController.Order.FEED);
        if (!(decision instanceof Decision.Move move)) {
            end(
                    Outcome.ABORTED,
                    decision instanceof Decision.Doubt doubt ? doubt.reason() : ((Decision.Stop) decision).reason());
            return;
        }
        if (move.step() != null) {
            ProcedureStatus.Builder status = status().setStep(move.step());
            steps.add((steps.isEmpty() ? withCertificate(status) : status).build());
        }
        frames++;
        run.advance(move);
        if (move.phase() == Decision.Phase.AT_GOAL && ++framesAtGoal >= FRAMES_AT_GOAL) {
            end(Outcome.COMPLETED, "");
        } else if (run.seen().acquiredNanos() - startNanos > Timings.OPERATION_LIMIT.toNanos()) {
            end(Outcome.ABORTED, "the goal was not reached within " + Timings.OPERATION_LIMIT.toSeconds() + " s");
        }
    }

    private void end(Outcome how, String why) {
        outcome = how;
        reason = why;
    }

    private ProcedureStatus.Builder status() {
        return ProcedureStatus.newBuilder()
                .setStamp(FrameStamp.newBuilder().setAcquiredNs(run.seen().acquiredNanos()));
    }

    private ProcedureStatus.Builder withCertificate(ProcedureStatus.Builder status) {
        Optional<Certificate> certificate = controller.certificate().or(plan::certificate);
        return certificate.map(status::setCertificate).orElse(status);
    }

    /** Its labels are the planned ones: only {@link FastBench.Run#grade} knows the true walls. */
    Operation record() {
        Case planned = drillCase.plan();
        World world = drillCase.bench().world();
        return new Operation(
                planned,
                name,
                seed,
                false,
                List.of(),
                Optional.ofNullable(outcome).orElseThrow(),
                reason,
                run.truePath(),
                steps,
                frames,
                0,
                null,
                (double) (run.seen().acquiredNanos() - startNanos) / 1e9,
                Double.NaN,
                withCertificate(status()).build(),
                List.of(),
                new TrueWorld(
                        world.name(), world.budget(), drillCase.allowedFor(), null, planned.labels(), Json.object()));
    }
}
