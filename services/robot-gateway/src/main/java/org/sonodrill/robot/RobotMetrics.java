package org.sonodrill.robot;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.Unit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import org.sonodrill.clock.Clock;
import org.sonodrill.fri.SessionState;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.RobotHoldCause;
import org.sonodrill.v1.RobotStatus;

/** What robot-gateway shows to Prometheus. A scrape reads the reply threads' state and never holds them up. */
final class RobotMetrics {
    static final List<Arm> ARMS = List.of(Arm.ARM_DRILL, Arm.ARM_PROBE);

    private static final List<RobotHoldCause> CAUSES = Arrays.stream(RobotHoldCause.values())
            .filter(cause -> cause != RobotHoldCause.UNRECOGNIZED && cause.getNumber() > 0)
            .toList();

    private final ReplyTimes drillReplies = new ReplyTimes();
    private final ReplyTimes probeReplies = new ReplyTimes();
    private final Counter refusals;
    private final PrometheusRegistry registry;

    RobotMetrics(RobotCore core, Clock clock, PrometheusRegistry registry) {
        this.registry = registry;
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
        showSafety(core, clock);
    }

    private void showSafety(RobotCore core, Clock clock) {
        GaugeWithCallback.builder()
                .name("sonodrill_tool_force_newtons")
                .help("The size of the force on the arm's tool. It is absent while the controller is silent.")
                .labelNames("arm")
                .callback(gauge -> ARMS.forEach(arm -> {
                    ArmState state = core.stateOf(arm);
                    if (!state.isSilent(clock.nowNanos())) {
                        gauge.call(state.forceNewtons, nameOf(arm));
                    }
                }))
                .register(registry);
        GaugeWithCallback.builder()
                .name("sonodrill_robot_hold_latched")
                .help("1 for the cause of the hold that is latched in the operation under way.")
                .labelNames("reason")
                .callback(gauge -> {
                    RobotStatus status = core.status();
                    CAUSES.forEach(cause ->
                            gauge.call(status.getUnderWay() && cause == status.getHoldCause() ? 1 : 0, nameOf(cause)));
                })
                .register(registry);
        CounterWithCallback.builder()
                .name("sonodrill_robot_holds_total")
                .help("Holds that have been latched.")
                .labelNames("reason")
                .callback(counter ->
                        CAUSES.forEach(cause -> counter.call((double) core.holdsLatchedBy(cause), nameOf(cause))))
                .register(registry);
    }

    void countStrangers(ToLongFunction<Arm> count) {
        CounterWithCallback.builder()
                .name("sonodrill_fri_datagrams_foreign_total")
                .help("Datagrams that did not come from the arm's controller.")
                .labelNames("arm")
                .callback(counter -> ARMS.forEach(arm -> counter.call((double) count.applyAsLong(arm), nameOf(arm))))
                .register(registry);
    }

    private static String nameOf(RobotHoldCause cause) {
        return cause.name().substring("ROBOT_HOLD_CAUSE_".length()).toLowerCase(Locale.ROOT);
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
