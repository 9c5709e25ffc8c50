package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

class PoseHistoryTest {
    private static final long PERIOD_NANOS = 16_666_667;

    @Test
    void halvesTheNoiseOfAMovingMarkerWithoutLagging() {
        var random = new SplittableRandom(1);
        double sum = 0;
        double squares = 0;
        int trials = 2000;
        for (int n = 0; n < trials; n++) {
            // Only one pose has come after the instant, as with a tracker that is 20 ms late.
            double error = history(7, k -> moving(k, 1e-4 * random.nextGaussian()))
                            .at(5 * PERIOD_NANOS)
                            .orElseThrow()
                            .origin()
                            .x()
                    - moving(5, 0).origin().x();
            sum += error;
            squares += error * error;
        }

        assertEquals(0, sum / trials, 5e-6);
        assertTrue(Math.sqrt(squares / trials) < 0.6e-4);
    }

    @Test
    void doesNotBlurAKnock() {
        PoseHistory history = history(9, k -> moving(0, k < 5 ? 0 : 0.003));

        assertEquals(0, history.at(4 * PERIOD_NANOS).orElseThrow().origin().x(), 1e-12);
        assertEquals(0.003, history.at(5 * PERIOD_NANOS).orElseThrow().origin().x(), 1e-12);
    }

    private static PoseHistory history(int count, IntFunction<Pose<Tracker, Marker>> pose) {
        var history = new PoseHistory();
        for (int k = 0; k < count; k++) {
            history.add(k * PERIOD_NANOS, Optional.of(pose.apply(k)));
        }
        return history;
    }

    private static Pose<Tracker, Marker> moving(int k, double offsetMetres) {
        return new Pose<>(Rotation.exp(Vec3.Z.times(0.002 * k)), Vec3.X.times(0.001 * k + offsetMetres));
    }
}
