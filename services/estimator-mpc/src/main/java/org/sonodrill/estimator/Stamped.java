package org.sonodrill.estimator;

import org.sonodrill.clock.Clock;
import org.sonodrill.messages.Stamps;
import org.sonodrill.v1.Measurement;

/** Notes on a frame when it leaves a stage. */
final class Stamped {
    private Stamped() {}

    static Measurement leaving(String stage, Measurement frame, Clock clock) {
        return frame.toBuilder()
                .setStamp(Stamps.leaving(stage, frame.getStamp(), clock.nowNanos()))
                .build();
    }
}
