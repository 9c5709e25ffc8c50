package org.sonodrill.clock;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class PaceTest {
    private static final long MS = 1_000_000;

    private final ManualClock realTime = new ManualClock();
    private final Pace pace = new Pace(realTime);
    private final long start = realTime.nowNanos();

    @Test
    void standsStillAtItsLimitAndGoesOnWithoutAJump() {
        pace.allowUntil(start + 20 * MS);
        assertEquals(15, millisAfter(15));
        assertEquals(0, pace.lostNanos());
        assertEquals(20, millisAfter(500));
        assertEquals(495 * MS, pace.lostNanos());

        pace.allowUntil(Long.MAX_VALUE);

        assertEquals(20, millisAfter(0));
        assertEquals(1020, millisAfter(1000));
        assertEquals(495 * MS, pace.lostNanos());
    }

    @Test
    void aLimitInThePastDoesNotSetItBack() {
        assertEquals(50, millisAfter(50));

        pace.allowUntil(start + 20 * MS);

        assertEquals(50, millisAfter(10));
    }

    private long millisAfter(long realMillis) {
        realTime.advance(Duration.ofMillis(realMillis));
        return (pace.nowNanos() - start) / MS;
    }
}
