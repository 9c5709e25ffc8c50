package org.sonodrill.operation.run;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.OptionalDouble;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** A breathing drill whose tracked pose is noisy, 30 ms late, and seen through a base that is 5 mm and 0.4° out. */
class SlipDetectorTest {
    private static final Pose<Frame, Frame> BASE_ERROR =
            new Pose<>(Rotation.exp(Vec3.Z.times(Math.toRadians(0.4))), Vec3.ofMillimetres(5, 0, 0));

    @Test
    void startsStopsAndCalibrationErrorsAreNoSlip() {
        assertEquals(OptionalDouble.empty(), firstAlarm(600, Double.POSITIVE_INFINITY));
    }

    @Test
    void aMillimetreIsNoticedWithinHalfASecond() {
        for (double seconds = 12.5; seconds < 19; seconds++) {
            assertEquals(seconds + 0.3, firstAlarm(20, seconds).orElseThrow(), 0.25);
        }
    }

    private static OptionalDouble firstAlarm(int seconds, double slipSeconds) {
        var detector = new SlipDetector(Vec3.ZERO);
        var random = new SplittableRandom(1);
        for (int n = 0; n < 20 * seconds; n++) {
            double now = n / 20.0;
            Vec3 noise = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).times(0.00008);
            Vec3 slip = Vec3.Y.times(now >= slipSeconds ? 0.001 : 0);
            Pose<Frame, Frame> tracked = BASE_ERROR
                    .times(drill(now - 0.03))
                    .times(new Pose<Frame, Frame>(Rotation.IDENTITY, noise.plus(slip)));
            if (detector.look(n * 50_000_000L, drill(now), tracked, 0).isPresent()) {
                return OptionalDouble.of(now);
            }
        }
        return OptionalDouble.empty();
    }

    /** Every 20 s it rests for 5, dashes at 40 mm/s for 2, and feeds back at 6 mm/s. */
    private static Pose<Frame, Frame> drill(double seconds) {
        double phase = (seconds + 20) % 20;
        double millimetres = phase < 5 ? 0 : phase < 7 ? 40 * (phase - 5) : 80 * (20 - phase) / 13;
        return new Pose<>(Rotation.IDENTITY, Vec3.ofMillimetres(millimetres, 0, Math.sin(1.5 * seconds)));
    }
}
