package org.sonodrill.console;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Subscription;
import org.sonodrill.v1.ControlStep;
import org.sonodrill.v1.EstimatorMpcGrpc;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;

/** The newest word from each service. It listens only while a page keeps asking; otherwise it has no thread or call. */
final class Feed implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Feed.class);
    private static final Duration TICK = Duration.ofMillis(50);
    private static final int TICKS_PER_QUESTION = 4;
    private static final Duration UNWATCHED_AFTER = Duration.ofSeconds(3);
    private static final long ANSWER_SECONDS = 2;

    /** Each part is absent until it has been heard. */
    record News(
            @Nullable Heard<ProcedureStatus> status,
            @Nullable Heard<ControlStep> step,
            @Nullable Heard<Measurement> accepted,
            @Nullable Heard<RobotStatus> robot,
            @Nullable Heard<ObjectNode> slice) {
        News endingIn(Heard<ProcedureStatus> last) {
            return new News(last, step, accepted, robot, slice);
        }
    }

    private final Channels channels;
    private final Chart chart;
    private final LiveClock clock;
    private @Nullable Heard<ProcedureStatus> status;
    private @Nullable Heard<ControlStep> step;
    private @Nullable Heard<Measurement> accepted;
    private @Nullable Heard<RobotStatus> robot;
    private @Nullable Heard<ObjectNode> slice;
    private long askedMonotonicNanos;
    private @Nullable Thread thread;
    private boolean closed;

    Feed(Channels channels, Chart chart, LiveClock clock) {
        this.channels = channels;
        this.chart = chart;
        this.clock = clock;
    }

    /** Returns what has been heard, and keeps the feed listening for a few seconds more. */
    synchronized News news() {
        askedMonotonicNanos = System.nanoTime();
        if (thread == null && !closed) {
            thread = new Thread(this::listen, "page-feed");
            thread.setDaemon(true);
            thread.start();
        }
        return new News(status, step, accepted, robot, slice);
    }

    synchronized boolean isWatched() {
        return thread != null;
    }

    private synchronized void hear(ProcedureStatus next) {
        status = new Heard<>(next, clock.nowNanos());
        if (next.hasStep()) {
            step = new Heard<>(next.getStep(), next.getStamp().getAcquiredNs());
        }
    }

    private void listen() {
        try (var slices = new Slices(channels, chart);
                var unusedStatuses = Subscription.<ProcedureStatus>to(
                        EstimatorMpcGrpc.newStub(channels.estimator())::watchStatus, this::hear);
                var unusedFits = Subscription.<Measurement>to(
                        RegistrationGrpc.newStub(channels.registration())::watchMeasurements, measurement -> {
                            slices.offer(measurement);
                            measured(measurement);
                        })) {
            for (long tick = 0; goesOn(slices.latest()); tick++) {
                if (tick % TICKS_PER_QUESTION == 0) {
                    ask();
                }
                clock.sleepUntil(clock.nowNanos() + TICK.toNanos());
                draw(slices);
            }
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
    }

    /** A picture that cannot be drawn grows visibly old, and must not take the state and the force with it. */
    private void draw(Slices slices) {
        try {
            slices.step(clock.nowNanos());
        } catch (RuntimeException e) {
            LOG.warn("the page cannot show a volume: {}", e.toString());
        }
    }

    private synchronized boolean goesOn(@Nullable Heard<ObjectNode> newest) {
        slice = newest == null ? slice : newest;
        if (System.nanoTime() - askedMonotonicNanos > UNWATCHED_AFTER.toNanos()) {
            thread = null;
            // The next page to open must not begin with these.
            status = null;
            step = null;
            accepted = null;
            robot = null;
            slice = null;
        }
        return thread != null;
    }

    /** The procedure is silent while nothing changes, so its status counts as current for as long as it answers. */
    private void ask() {
        HealthGrpc.newStub(channels.estimator())
                .withDeadlineAfter(ANSWER_SECONDS, SECONDS)
                .check(HealthCheckRequest.getDefaultInstance(), new Answer<HealthCheckResponse>(any -> confirm()));
        RobotGatewayGrpc.newStub(channels.robot())
                .withDeadlineAfter(ANSWER_SECONDS, SECONDS)
                .getStatus(RobotStatusRequest.getDefaultInstance(), new Answer<RobotStatus>(this::felt));
    }

    private synchronized void confirm() {
        status = status == null ? null : new Heard<>(status.value(), clock.nowNanos());
    }

    private synchronized void felt(RobotStatus arms) {
        robot = new Heard<>(arms, clock.nowNanos());
    }

    private synchronized void measured(Measurement measurement) {
        if (measurement.hasAccepted()) {
            accepted = new Heard<>(measurement, measurement.getStamp().getAcquiredNs());
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (thread != null) {
            thread.interrupt();
        }
    }

    /** No answer needs no handling: the last one grows old, and the page shows that. */
    private record Answer<T>(Consumer<T> consumer) implements StreamObserver<T> {
        @Override
        public void onNext(T value) {
            consumer.accept(value);
        }

        @Override
        public void onError(Throwable cause) {}

        @Override
        public void onCompleted() {}
    }
}
