package org.sonodrill.clock;

import java.time.Duration;
import org.sonodrill.hardware.Timings;

/**
 * The timing that is assumed of a scanner unless another is stated.
 *
 * @deprecated Use {@link Timings}.
 */
@Deprecated
public final class UsualTiming {
    /** From one volume to the next. */
    public static final Duration PERIOD = Timings.USUAL_PERIOD;

    /** From a volume's acquisition to its target. */
    public static final Duration LATENCY = Timings.USUAL_LATENCY;

    private UsualTiming() {}
}
