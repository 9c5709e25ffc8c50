package org.sonodrill.kit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.v1.FrameStamp;

@Timeout(60)
class StageTest {
    private final ManualClock clock = new ManualClock();
    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final FrameMeter meter = new FrameMeter(clock, registry);
    private final LinkedBlockingQueue<Long> begun = new LinkedBlockingQueue<>();
    private final Semaphore mayFinish = new Semaphore(0);

    @Test
    void aSlowStageSkipsToTheNewestFrame() throws InterruptedException {
        try (var stage = slowStage()) {
            stage.offer(frame(1));
            assertEquals(1, begun.take());
            stage.offer(frame(2));
            stage.offer(frame(3));
            stage.offer(frame(4));

            mayFinish.release(2);

            assertEquals(4, begun.take());
            assertEquals(2, dropped("superseded"));
        }
    }

    @Test
    void aFrameThatExpiresWhileItWaitsIsNeverWorkedOn() throws InterruptedException {
        try (var stage = slowStage()) {
            stage.offer(frame(1));
            assertEquals(1, begun.take());
            stage.offer(frame(2));
            clock.advance(Duration.ofMillis(200));
            mayFinish.release(2);
            while (dropped("expired") == 0) {
                Thread.sleep(1);
            }

            stage.offer(frame(3));

            assertEquals(3, begun.take());
        }
    }

    @Test
    void aFrameFromTheFutureShowsThatClocksDisagree() {
        var early = frame(1).toBuilder().setAcquiredNs(clock.nowNanos() + 50_000_000);

        assertFalse(meter.isFresh(early.build()));
        assertEquals(1, dropped("from_the_future"));
    }

    @Test
    void dataFlowsAfterAFewFramesAndUntilTheyStop() {
        meter.passed(frame(1));
        assertFalse(meter.isFlowing());
        for (int n = 2; n <= 5; n++) {
            meter.passed(frame(n));
        }
        assertTrue(meter.isFlowing());

        clock.advance(Duration.ofSeconds(2));

        assertFalse(meter.isFlowing());
    }

    private Stage<FrameStamp> slowStage() {
        return new Stage<>("slow", meter, meter::isFresh, stamp -> {
            begun.add(stamp.getSequence());
            mayFinish.acquireUninterruptibly();
        });
    }

    private FrameStamp frame(long sequence) {
        return FrameStamp.newBuilder()
                .setSequence(sequence)
                .setAcquiredNs(clock.nowNanos())
                .setDeadlineNs(clock.nowNanos() + 200_000_000)
                .build();
    }

    private double dropped(String reason) {
        var counter = (CounterSnapshot) registry.scrape(name -> name.startsWith("sonodrill_frames_dropped"))
                .get(0);
        return counter.getDataPoints().stream()
                .filter(point -> reason.equals(point.getLabels().get("reason")))
                .mapToDouble(CounterSnapshot.CounterDataPointSnapshot::getValue)
                .sum();
    }
}
