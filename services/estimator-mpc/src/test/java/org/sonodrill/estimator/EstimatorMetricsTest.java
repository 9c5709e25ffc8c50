package org.sonodrill.estimator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_ABORTED;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DONE;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_DRILLING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_HOLD;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_REGISTERING;
import static org.sonodrill.v1.ProcedureState.PROCEDURE_STATE_RETRACT;

import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.DataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import org.junit.jupiter.api.Test;
import org.sonodrill.v1.Hold;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.VoidCause;

class EstimatorMetricsTest {
    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final EstimatorMetrics metrics = new EstimatorMetrics(registry);

    @Test
    void countsEachOperationOnceAndItsFramesAcrossOperations() {
        prepare(status(PROCEDURE_STATE_REGISTERING));
        observe(status(PROCEDURE_STATE_DONE).setFramesMissed(3));
        observe(status(PROCEDURE_STATE_RETRACT).setFramesMissed(3));
        observe(status(PROCEDURE_STATE_DONE).setFramesMissed(3));
        prepare(status(PROCEDURE_STATE_ABORTED).setRefused(true));
        prepare(status(PROCEDURE_STATE_ABORTED).setRefused(true));
        prepare(status(PROCEDURE_STATE_REGISTERING));
        observe(status(PROCEDURE_STATE_DRILLING).setFramesMissed(2));

        assertEquals(1, value("operations", "completed"));
        assertEquals(2, value("operations", "refused"));
        assertEquals(0, value("operations", "aborted"));
        assertEquals(5, value("deadline_misses", ""));
        assertEquals(1, value("procedure_state", "drilling"));
        assertEquals(0, value("procedure_state", "done"));
    }

    @Test
    void aVoidCertificateNamesItsCauseAndBoundsNothing() {
        ProcedureStatus.Builder status = status(PROCEDURE_STATE_DRILLING);
        status.getSweepBuilder().setViewsPlanned(7).setViewsTaken(6);
        var budgeted = status.getCertificateBuilder().setGrade("B").getBudgetedBuilder();
        budgeted.setDrillWorseThanA(0.02)
                .addSourcesBuilder()
                .setSource("labels")
                .setSigmaM(0.0004);
        observe(status);
        assertEquals(1, value("certified_grade", "B"));
        assertEquals(0.02, value("grade_risk_ratio", "drill"));
        assertEquals(0.0004, value("budget_sigma_meters", "labels"));
        assertEquals(6, value("sweep_views", "taken"));
        assertEquals(0, value("certificate_void", "thrust"));

        status.getCertificateBuilder().clearGrade().setVoidCause(VoidCause.VOID_CAUSE_THRUST);
        observe(status);
        assertEquals(0, value("certified_grade", "B"));
        assertEquals(1, value("certificate_void", "thrust"));
        assertEquals(Double.NaN, value("grade_risk_ratio", "drill"));
    }

    @Test
    void aHoldIsLatchedOnlyWhileItWaitsForTheOperator() {
        Hold.Builder hold =
                Hold.newBuilder().setCause(HoldCause.HOLD_CAUSE_FORCE).setLatched(true);
        observe(status(PROCEDURE_STATE_HOLD).setHold(hold));
        observe(status(PROCEDURE_STATE_HOLD).setHold(hold));
        assertEquals(1, value("procedure_hold_latched", "force"));

        observe(status(PROCEDURE_STATE_ABORTED).setHold(hold));

        assertEquals(0, value("procedure_hold_latched", "force"));
        assertEquals(1, value("procedure_holds", "force"));
    }

    @Test
    void aStepGivesDepthAndLatenciesUntilTheNextOperation() {
        prepare(status(PROCEDURE_STATE_REGISTERING));
        ProcedureStatus.Builder step = status(PROCEDURE_STATE_DRILLING);
        step.getStepBuilder().getEstimateBuilder().getTipMBuilder().setX(-0.03);
        var stamp = step.getStampBuilder().setAcquiredNs(0).setReceivedNs(40_000_000);
        stamp.addExitsBuilder().setStage("registration").setAtNs(70_000_000);
        stamp.addExitsBuilder().setStage("estimator-mpc").setAtNs(75_000_000);
        stamp.addExitsBuilder().setStage("robot-gateway").setAtNs(76_000_000);

        metrics.observe(ProcedureEvent.newBuilder()
                .addClockStepsNs(72_000_000)
                .setStatus(step)
                .build());

        assertEquals(0.015, value("drill_depth_meters", ""), 1e-12);
        assertEquals(Double.NaN, value("margin_meters", "wall"));
        assertEquals(0.040, value("stage_duration_seconds", "scanner"), 1e-12);
        assertEquals(0.005, value("stage_duration_seconds", "estimator-mpc"), 1e-12);
        assertEquals(0.003, value("solver_duration_seconds", ""), 1e-12);
        assertEquals(0.076, value("chain_duration_seconds", ""), 1e-12);
        prepare(status(PROCEDURE_STATE_REGISTERING));
        assertEquals(Double.NaN, value("drill_depth_meters", ""));
    }

    private static ProcedureStatus.Builder status(ProcedureState state) {
        return ProcedureStatus.newBuilder().setState(state);
    }

    private void prepare(ProcedureStatus.Builder status) {
        ProcedureEvent.Builder event = ProcedureEvent.newBuilder().setStatus(status);
        event.getInputBuilder().getPrepareBuilder().setScrewLengthM(0.045);
        metrics.observe(event.build());
    }

    private void observe(ProcedureStatus.Builder status) {
        metrics.observe(ProcedureEvent.newBuilder().setStatus(status).build());
    }

    /** Returns the value, or a histogram's sum, of the series with this one label. */
    private double value(String name, String label) {
        DataPointSnapshot point = registry.scrape().stream()
                .filter(metric -> metric.getMetadata().getName().equals("sonodrill_" + name))
                .flatMap(metric -> metric.getDataPoints().stream())
                .filter(p -> label.isEmpty() || p.getLabels().getValue(0).equals(label))
                .findFirst()
                .orElseThrow();
        if (point instanceof HistogramDataPointSnapshot histogram) {
            return histogram.getSum();
        }
        return point instanceof GaugeDataPointSnapshot gauge
                ? gauge.getValue()
                : ((CounterDataPointSnapshot) point).getValue();
    }
}
