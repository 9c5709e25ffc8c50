package org.sonodrill.estimator;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.sonodrill.v1.HoldCause;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

/** What estimator-mpc shows to Prometheus of the procedure's course. Give it every event, in order, from one thread. */
final class EstimatorMetrics {
    private static final List<ProcedureState> STATES = named(ProcedureState.values());
    private static final List<HoldCause> CAUSES = named(HoldCause.values());

    private final StepMetrics steps;
    private final Gauge state;
    private final Gauge latched;
    private final CertificateMetrics certificate;
    private final Counter holds;
    private final Counter operations;
    private final Counter framesUsed;
    private final Counter framesMissed;
    private ProcedureStatus last = ProcedureCore.IDLE;
    private boolean ended;

    EstimatorMetrics(PrometheusRegistry registry) {
        steps = new StepMetrics(registry);
        state = Gauge.builder()
                .name("sonodrill_procedure_state")
                .help("1 for the state that the procedure is in.")
                .labelNames("state")
                .register(registry);
        latched = Gauge.builder()
                .name("sonodrill_procedure_hold_latched")
                .help("1 for the cause of a hold that waits for the operator.")
                .labelNames("cause")
                .register(registry);
        certificate = new CertificateMetrics(registry);
        holds = Counter.builder()
                .name("sonodrill_procedure_holds_total")
                .help("Holds that have begun, or have changed their cause.")
                .labelNames("cause")
                .register(registry);
        operations = Counter.builder()
                .name("sonodrill_operations_total")
                .help("Operations that have ended.")
                .labelNames("outcome")
                .register(registry);
        framesUsed = Counter.builder()
                .name("sonodrill_frames_used_total")
                .help("Frames that led to a target in time, while the drill was under way.")
                .register(registry);
        framesMissed = Counter.builder()
                .name("sonodrill_deadline_misses_total")
                .help("Frames that led to no target in time, while the drill was under way: lost, late or rejected.")
                .register(registry);
        CAUSES.forEach(cause -> holds.initLabelValues(label(cause)));
        List.of("completed", "refused", "aborted").forEach(operations::initLabelValues);
        show(last);
    }

    void observe(ProcedureEvent event) {
        if (!event.hasStatus()) {
            return;
        }
        if (event.getInput().hasPrepare()) {
            last = ProcedureCore.IDLE;
            ended = false;
        }
        ProcedureStatus now = event.getStatus();
        framesUsed.inc(Math.max(0, now.getFramesUsed() - last.getFramesUsed()));
        framesMissed.inc(Math.max(0, now.getFramesMissed() - last.getFramesMissed()));
        if (CAUSES.contains(holdCause(now)) && holdCause(now) != holdCause(last)) {
            holds.labelValues(label(holdCause(now))).inc();
        }
        countEnding(now);
        steps.observe(event);
        show(now);
        last = now;
    }

    /** A retraction ends an operation from a hold, and afterwards returns to the state of the ending. */
    private void countEnding(ProcedureStatus now) {
        boolean done = now.getState() == ProcedureState.PROCEDURE_STATE_DONE;
        if (!ended && (done || now.getState() == ProcedureState.PROCEDURE_STATE_ABORTED)) {
            ended = true;
            operations
                    .labelValues(done ? "completed" : now.getRefused() ? "refused" : "aborted")
                    .inc();
        }
    }

    private void show(ProcedureStatus now) {
        HoldCause waiting = now.getHold().getLatched() ? holdCause(now) : HoldCause.HOLD_CAUSE_UNSPECIFIED;
        STATES.forEach(each -> state.labelValues(label(each)).set(each == now.getState() ? 1 : 0));
        CAUSES.forEach(each -> latched.labelValues(label(each)).set(each == waiting ? 1 : 0));
        certificate.show(now);
    }

    private static HoldCause holdCause(ProcedureStatus status) {
        return status.getState() == ProcedureState.PROCEDURE_STATE_HOLD
                ? status.getHold().getCause()
                : HoldCause.HOLD_CAUSE_UNSPECIFIED;
    }

    static String label(Enum<?> value) {
        return value.name()
                .replace("PROCEDURE_STATE_", "")
                .replace("HOLD_CAUSE_", "")
                .replace("VOID_CAUSE_", "")
                .toLowerCase(Locale.ROOT);
    }

    static <E extends Enum<E>> List<E> named(E[] values) {
        return Arrays.stream(values)
                .filter(value -> !List.of("unspecified", "unrecognized").contains(label(value)))
                .toList();
    }
}
