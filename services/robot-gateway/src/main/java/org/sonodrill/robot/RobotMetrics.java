package org.sonodrill.robot;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.Unit;
import java.util.List;
import org.sonodrill.clock.Clock;
import org.sonodrill.fri.SessionState;
import org.sonodrill.v1.Arm;

/** What robot-gateway shows to Prometheus. A scrape reads the reply threads' state and never holds them up. */
final class RobotMetrics {
    static final List<Arm> ARMS = List.of(Arm.ARM_DRILL, Arm.ARM_PROBE);

    private final ReplyTimes drillReplies = new ReplyTimes();
    private final ReplyTimes probeReplies = new ReplyTimes();
    private final Counter refusals;

    RobotMetrics(RobotCore core, Clock clock, PrometheusRegistry registry) {
        refusals = Counter.builder()
                .name("sonodrill_targets_refused_total")
                .help("Targets that were not followed.")
                .labelNames("reason")
                .register(registry);
        for (Refusal.Kind kind : Refusal.Kind.values()) {
            refusals.initLabelValues(kind.label());
        }
        GaugeWithCallback.builder()
                .name("sonodrill_fri_session_state")
                .help("1 for the state that the arm's FRI session is in. A silent controller counts as IDLE.")
                .labelNames("arm", "state")
                .callback(gauge -> ARMS.forEach(arm -> {
                    SessionState now = core.stateOf(arm).sessionAt(clock.nowNanos());
                    for (SessionState state : SessionState.values()) {
                        gauge.call(state == now ? 1 : 0, nameOf(arm), state.name());
                    }
                }))
                .register(registry);
        GaugeWithCallback.builder()
                .name("sonodrill_fri_connection_quality")
                .help("The controller's rating of the link, from 0 (poor or silent) to 3. Commanding needs 2.")
                .labelNames("arm")
                .callback(gauge -> ARMS.forEach(arm -> {
                    ArmState state = core.stateOf(arm);
                    gauge.call(state.isSilent(clock.nowNanos()) ? 0 : state.quality, nameOf(arm));
                }))
                .register(registry);
        CounterWithCallback.builder()
                .name("sonodrill_fri_datagrams_dropped_total")
                .help("Datagrams that were unreadable, repeated or out of order.")
                .labelNames("arm")
                .callback(counter ->
                        ARMS.forEach(arm -> counter.call((double) core.stateOf(arm).badDatagrams, nameOf(arm))))
                .register(registry);
        Collector replyTimes = this::replyTimes;
        registry.register(replyTimes);
    }

    static String nameOf(Arm arm) {
        return arm == Arm.ARM_DRILL ? "drill" : "probe";
    }

    ReplyTimes repliesOf(Arm arm) {
        return arm == Arm.ARM_DRILL ? drillReplies : probeReplies;
    }

    void count(Refusal refusal) {
        refusals.labelValues(refusal.kind().label()).inc();
    }

    private HistogramSnapshot replyTimes() {
        HistogramSnapshot.Builder histogram = HistogramSnapshot.builder()
                .name("sonodrill_fri_reply_duration_seconds")
                .help("Real time from reading a controller's datagram to having sent the answer.")
                .unit(Unit.SECONDS);
        ARMS.forEach(arm -> histogram.dataPoint(repliesOf(arm).snapshot(Labels.of("arm", nameOf(arm)))));
        return histogram.build();
    }
}
