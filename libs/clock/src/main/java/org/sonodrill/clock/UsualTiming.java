package org.sonodrill.clock;

import java.time.Duration;

/** The timing that is assumed of a scanner unless another is stated. */
public final class UsualTiming {
    /** From one volume to the next. */
    public static final Duration PERIOD = Duration.ofMillis(100);

    /** From a volume's acquisition to its target. */
    public static final Duration LATENCY = Duration.ofMillis(85);

    private UsualTiming() {}
}
