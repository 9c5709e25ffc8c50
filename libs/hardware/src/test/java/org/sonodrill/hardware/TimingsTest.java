package org.sonodrill.hardware;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The inequalities between the rows of the table, each with what would go wrong without it. */
class TimingsTest {
    /** The slowest that an adult under anaesthesia is usually ventilated: ten breaths a minute. */
    private static final Duration SLOW_BREATH = Duration.ofSeconds(6);

    @Test
    void framesFitTheirDeadlines() {
        assertAll(
                less(Timings.SERVICES_LATENCY, Timings.MIN_LATENCY, "the scanner needs some of the latency too"),
                less(
                        Timings.CLOCK_TOLERANCE,
                        Timings.MIN_LATENCY,
                        "a clock that is tolerated must not hide a frame's age"),
                less(Timings.MAX_POSE_GAP, Timings.DEADLINE_MARGIN, "a volume that waits for a pose must not expire"),
                less(
                        Timings.MAX_LATENCY.plus(Timings.DEADLINE_MARGIN),
                        Timings.MAX_FRAME_AGE,
                        "robot-gateway must take every frame that is in time"));
    }

    @Test
    void aDeviceIsBlamedByNameBeforeTheHoldLatches() {
        assertAll(
                less(Timings.MAX_POSE_GAP, Timings.MARKER_TIMEOUT, "a gap that is bridged is no lost marker"),
                less(Timings.MARKER_TIMEOUT, Timings.FRAME_LOSS_TIMEOUT, "the hold must name the marker"),
                less(Timings.SCANNER_TIMEOUT, Timings.FRAME_LOSS_TIMEOUT, "the hold must name the scanner"),
                less(Timings.FRI_TIMEOUT, Timings.FRAME_LOSS_TIMEOUT, "the hold must name the arm's link"),
                less(Timings.MAX_PERIOD, Timings.DEVICE_LINK_TIMEOUT, "a slow scanner's link must stay open"));
    }

    @Test
    void theArmRidesOutOneLostFrameAndThenYields() {
        assertAll(
                less(Timings.USUAL_PERIOD, Timings.STIFF_AFTER_MOTION, "one lost frame must not make the drill yield"),
                less(Timings.DEADLINE_MARGIN, Timings.STIFF_AFTER_MOTION, "nor must a frame that is late but in time"),
                less(
                        Timings.STIFF_AFTER_MOTION,
                        Timings.YIELD_NOTICEABLE_AFTER,
                        "the drill cannot have yielded while it is stiff"),
                less(
                        Timings.FORCE_TIMEOUT,
                        Timings.STIFF_AFTER_MOTION,
                        "a stale force must fade no later than a stale target"),
                atMost(Timings.MAX_PERIOD, Timings.MAX_MOTION, "a motion lasts one period"));
    }

    @Test
    void theArmHasStoppedBeforeItsSessionIsGivenUp() {
        assertAll(
                less(Timings.FRI_PERIOD.multipliedBy(4), Timings.MAX_COMMAND_HOLD, "a few lost datagrams stop nothing"),
                less(Timings.MAX_COMMAND_HOLD, Timings.FRI_TIMEOUT, "a new session must not meet the old command"),
                atMost(SLOW_BREATH, Timings.UNATTENDED_HOLD, "the grade must show what a whole breath did in a hold"));
    }

    static Stream<Duration> periods() {
        return LongStream.rangeClosed(Timings.MIN_PERIOD.toMillis() / 10, Timings.MAX_PERIOD.toMillis() / 10)
                .mapToObj(tens -> Duration.ofMillis(10 * tens));
    }

    @ParameterizedTest
    @MethodSource("periods")
    void holdsEscalateInOrder(Duration period) {
        Duration pause = Duration.ofNanos(FrameTiming.pauseNanos(period.toNanos()));
        Duration loss = Duration.ofNanos(FrameTiming.lossNanos(period.toNanos()));
        Duration yielded = Duration.ofNanos(FrameTiming.yieldNanos(period.toNanos()));
        assertAll(
                less(period.multipliedBy(3), pause, "two lost frames are no hold"),
                less(pause, loss, "a hold shows before it latches"),
                less(yielded, loss, "the drill yields before the hold latches"),
                less(loss, Duration.ofNanos(FrameTiming.stallNanos(period.toNanos())), "a loss is not called a stall"),
                less(
                        loss,
                        period.plus(Timings.COMMANDER_TIMEOUT),
                        "estimator-mpc knows the cause, so it must latch before robot-gateway does"));
    }

    @Test
    void secondsAreThoseOfALiteral() {
        assertEquals(0.12, Timings.seconds(Duration.ofMillis(120)));
        assertEquals(0.085, Timings.seconds(Duration.ofMillis(85)));
    }

    private static Executable less(Duration shorter, Duration longer, String reason) {
        return () -> assertTrue(shorter.compareTo(longer) < 0, reason + ", but " + shorter + " ≥ " + longer);
    }

    private static Executable atMost(Duration shorter, Duration longer, String reason) {
        return () -> assertTrue(shorter.compareTo(longer) <= 0, reason + ", but " + shorter + " > " + longer);
    }
}
