package org.sonodrill.estimator.corridor;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;

class ForceFeedTest {
    private final ForceFeed feed = new ForceFeed(0.1);

    @Test
    void cortexThatTakesThirtyNewtonsAtFullFeedIsCutWithHalfOfThat() {
        double thrust = 0;
        for (int n = 0; n < 60; n++) {
            feed.observe(Vec3.X.times(-thrust));
            // The thrust follows the feed through the compliance of the arm and the vertebra.
            thrust += 0.2 * (7500 * Math.min(0.004, feed.cuttingMetresPerSecond()) - thrust);
        }

        assertEquals(13.3, thrust, 0.5);
    }

    @Test
    void aPushFromTheSideSlowsTheSeatingButNeverStopsIt() {
        feed.observe(new Vec3(-3, 0, 0));
        assertEquals(0.0015, feed.seatingMetresPerSecond());

        feed.observe(new Vec3(-6, 0, 5));
        assertEquals(0.00035, feed.seatingMetresPerSecond());
    }

    @Test
    void withoutASensorOnlyTheSeatingIsSlow() {
        feed.observe(null);

        assertEquals(0.0008, feed.seatingMetresPerSecond());
        assertEquals(Double.POSITIVE_INFINITY, feed.cuttingMetresPerSecond());
    }
}
